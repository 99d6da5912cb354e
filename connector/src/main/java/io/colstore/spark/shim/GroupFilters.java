package io.colstore.spark.shim;

import java.lang.reflect.Method;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.internal.SQLConf$;
import org.slf4j.LoggerFactory;
import scala.Option;

/**
 * Spark copies the source of a {@code MERGE} into a filter for the target's scan, and then refuses
 * the plan if that source is not deterministic. colstore's scan takes no such filter.
 */
public final class GroupFilters {
  private static final String SETTING =
      "spark.sql.optimizer.runtime.rowLevelOperationGroupFilter.enabled";

  private GroupFilters() {}

  /**
   * Turns them off for the statement that this thread is analysing. The analyzer keeps its settings
   * in a thread's variable, which it resets when it is done; the session's are not touched.
   */
  @SuppressWarnings("unchecked") // The variable's type is erased.
  public static void skipForThisStatement() {
    Option<SQLConf> ofAnalysis = SQLConf$.MODULE$.getExistingConfIfSet();
    if (ofAnalysis.isEmpty()) {
      return;
    }
    SQLConf changed = ofAnalysis.get().clone();
    changed.setConfString(SETTING, "false");
    try {
      Method variable = SQLConf$.class.getDeclaredMethod("existingConf");
      variable.setAccessible(true);
      ((ThreadLocal<SQLConf>) variable.invoke(SQLConf$.MODULE$)).set(changed);
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(GroupFilters.class)
          .warn("A MERGE from a source that is not deterministic needs {}=false.", SETTING, e);
    }
  }
}
