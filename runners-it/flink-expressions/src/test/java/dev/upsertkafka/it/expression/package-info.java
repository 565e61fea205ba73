/**
 * Compares the values of expressions with those of Flink SQL, and checks the manual's list of
 * differences. It needs no broker and no Beam runner.
 */
package dev.upsertkafka.it.expression;
