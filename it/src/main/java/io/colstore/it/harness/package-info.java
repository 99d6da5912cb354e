/**
 * What the demo and every benchmark share: a local Spark, timing, comparison of answers, and tables
 * of results. Internal.
 */
package io.colstore.it.harness;
