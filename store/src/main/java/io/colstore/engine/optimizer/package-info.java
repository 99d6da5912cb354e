/** Internal: turns a relation into stages, ordering joins and choosing sides from statistics. */
package io.colstore.engine.optimizer;
