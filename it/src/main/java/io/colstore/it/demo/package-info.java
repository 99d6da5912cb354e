/** The program behind {@code bin/colstore demo}. Internal. */
package io.colstore.it.demo;
