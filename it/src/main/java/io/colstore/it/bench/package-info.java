/** The benchmarks behind {@code bin/colstore bench}, each beside its peers in one run. Internal. */
package io.colstore.it.bench;
