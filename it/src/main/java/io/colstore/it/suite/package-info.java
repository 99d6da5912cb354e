/** TPC-H data and queries. Internal. */
package io.colstore.it.suite;
