/** Suites of tables and queries, and the engines that are timed on them. */
package io.colstore.it.suite;
