/** Internal: the logical plan. It says what a query computes, as a tree of relational operators. */
package io.colstore.engine.logical;
