package io.colstore.spark.write.cluster;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;

/** Carries one of the store's records, which Kryo, if it is Spark's serializer, cannot write. */
@DefaultSerializer(JavaSerializer.class)
public record Envelope<T extends Serializable>(T content) implements Serializable {}
