/** Internal: what uses colstore from outside: the demo, the benchmarks, and their servers. */
package io.colstore.it;
