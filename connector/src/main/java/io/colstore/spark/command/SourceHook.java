package io.colstore.spark.command;

import io.colstore.spark.read.scan.SessionRules;
import io.colstore.spark.session.Redaction;
import io.colstore.spark.shim.WriterCall;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.SparkStrategy;
import scala.Option;

/**
 * What happens whenever Spark looks up a format. For {@code CREATE OR REPLACE}, that is all that a
 * source hears of the statement before Spark drops the table.
 */
public final class SourceHook implements Runnable {
  private static final SparkStrategy COMMANDS = new CommandStrategy();

  /** For the entry class, which loads this one by name. */
  public SourceHook() {}

  @Override
  public void run() {
    WriterCall.notice();
    Option<SparkSession> session =
        SparkSession.getActiveSession().orElse(SparkSession::getDefaultSession);
    if (session.isDefined() && TaskContext.get() == null) {
      SessionRules.addStrategy(session.get(), COMMANDS);
      Redaction.hideHadoopKeys(session.get());
    }
  }
}
