package io.colstore.it.cluster;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** moto's S3 server, with one empty bucket. Its starter closes it. */
public final class S3Server implements AutoCloseable {
  public static final String BUCKET = "s3a://tables";

  /** The server takes any. */
  public static final Map<String, String> CREDENTIALS =
      Map.of("fs.s3a.access.key", "made-up-access-key", "fs.s3a.secret.key", "made-up-secret-key");

  private final Daemon moto;
  private final int port;

  public S3Server(Path directory) throws IOException, InterruptedException {
    String program = Daemon.python().resolve("bin/moto_server").toString();
    moto =
        new Daemon(
            directory.resolve("moto.log"),
            Map.of("PYTHONUNBUFFERED", "1"),
            List.of(program, "--host", "127.0.0.1", "--port", "0"));
    port = Integer.parseInt(moto.await("Running on http://127.0.0.1:(\\d+)\\s").group(1));
    var request =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + port + "/tables").toURL().openConnection();
    request.setRequestMethod("PUT");
    request.getInputStream().close();
  }

  public int port() {
    return port;
  }

  /** Hadoop's settings for a server at a port. With them the AWS SDK asks no other address. */
  public static Map<String, String> settings(int port) {
    return Map.of(
        "fs.s3a.endpoint", "http://127.0.0.1:" + port,
        "fs.s3a.endpoint.region", "us-east-1",
        "fs.s3a.cross.region.access.enabled", "false",
        "fs.s3a.path.style.access", "true",
        "fs.s3a.connection.ssl.enabled", "false",
        "fs.s3a.aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider");
  }

  /** Gives a session those settings, and the credentials. */
  public static void connect(SparkSession spark, int port) {
    settings(port).forEach(spark.conf()::set);
    CREDENTIALS.forEach(spark.conf()::set);
  }

  /** How many requests so far named a file with this ending. */
  public long requests(String suffix) throws IOException {
    return moto.output().lines().filter(line -> line.contains(suffix + " HTTP/")).count();
  }

  @Override
  public void close() {
    moto.close();
  }
}
