/** The JMH benchmark of the range kernel. Internal: users run it through {@code bin/colstore}. */
package io.colstore.it.kernel;
