/**
 * The classes that users name in Spark's settings. They are compiled for Java 8 and mention nothing
 * newer than Spark 3, so that they load anywhere and can say what the rest of colstore needs.
 */
package io.colstore.spark;
