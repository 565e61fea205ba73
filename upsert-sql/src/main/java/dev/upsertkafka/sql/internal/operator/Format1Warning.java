package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Step;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes every change on, and warns once if the job began with format 1. */
public record Format1Warning(String text) implements Step {
  private static final Logger LOG = LoggerFactory.getLogger(Format1Warning.class);

  @Override
  public Receiver open(Receiver next) {
    return new Receiver() {
      private boolean warned;

      @Override
      public void startInFormat1() {
        if (!warned) {
          warned = true;
          LOG.warn("{}", text);
        }
      }

      @Override
      public void accept(Delta delta) {
        next.accept(delta);
      }
    };
  }
}
