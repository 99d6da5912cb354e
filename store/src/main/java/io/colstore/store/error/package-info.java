/** The exceptions that colstore throws. Users may catch them. */
package io.colstore.store.error;
