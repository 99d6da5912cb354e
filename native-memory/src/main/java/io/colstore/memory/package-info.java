/**
 * Off-heap memory with an owner and a budget, mapped files, bit-packed arrays, selection bitmaps
 * and the kernels over them. Internal: users do not call it.
 */
package io.colstore.memory;
