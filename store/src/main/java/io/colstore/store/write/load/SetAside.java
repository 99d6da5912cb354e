package io.colstore.store.write.load;

import java.io.Serializable;

/**
 * The rows that a task of a load has not written, which are its last.
 *
 * @param blocks how many blocks of Arrow IPC hold them
 * @param digest their {@link RowDigest}
 */
public record SetAside(Volume volume, int blocks, long digest) implements Serializable {
  public static final SetAside NOTHING = new SetAside(Volume.NONE, 0, 0);
}
