package io.colstore.store.definition;

import io.colstore.store.storage.ByteReader;
import io.colstore.store.storage.ByteWriter;
import io.colstore.store.type.Schema;
import io.colstore.store.type.TypeFormat;
import java.util.List;
import java.util.UUID;

/** A definition as the log stores it. */
public final class DefinitionFormat {
  private DefinitionFormat() {}

  public static void write(Definition definition, ByteWriter out) {
    UUID id = definition.id();
    Keys keys = definition.keys();
    out.writeLong(id.getMostSignificantBits()).writeLong(id.getLeastSignificantBits());
    out.writeList(definition.schema().columns(), TypeFormat::writeField)
        .writeUnsigned(definition.lastFieldId());
    for (List<Integer> ids : List.of(keys.sort(), keys.primary(), keys.sequence())) {
      out.writeList(ids, (field, to) -> to.writeUnsigned(field));
    }
    out.writeList(
        keys.indexes(), (index, to) -> to.writeString(index.name()).writeUnsigned(index.field()));
    out.writeList(keys.partitions(), Partitioner::write);
    out.writeStrings(definition.values()).writeStrings(definition.checks());
  }

  public static Definition read(ByteReader in) {
    return new Definition(
        new UUID(in.readLong(), in.readLong()),
        new Schema(in.readList(TypeFormat::readField)),
        in.readCount(),
        new Keys(
            in.readList(ByteReader::readCount),
            in.readList(ByteReader::readCount),
            in.readList(ByteReader::readCount),
            in.readList(from -> new Keys.Index(from.readString(), from.readCount())),
            in.readList(Partitioner::read)),
        in.readStrings(),
        in.readStrings());
  }
}
