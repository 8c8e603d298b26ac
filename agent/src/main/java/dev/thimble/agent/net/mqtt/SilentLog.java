package dev.thimble.agent.net.mqtt;

import java.util.ResourceBundle;
import org.eclipse.paho.client.mqttv3.logging.Logger;

/**
 * Takes the place of Paho's logger, which would load java.util.logging and can trace what is sent.
 * Public only because Paho makes it by name.
 */
public final class SilentLog implements Logger {
  @Override
  public void initialise(ResourceBundle catalog, String logger, String resource) {}

  @Override
  public void setResourceName(String resource) {}

  @Override
  public boolean isLoggable(int level) {
    return false;
  }

  @Override
  public String formatMessage(String text, Object[] parts) {
    return text;
  }

  @Override
  public void dumpTrace() {}

  @Override
  public void log(
      int level, String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void trace(
      int level, String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void severe(String type, String method, String text) {}

  @Override
  public void severe(String type, String method, String text, Object[] parts) {}

  @Override
  public void severe(String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void warning(String type, String method, String text) {}

  @Override
  public void warning(String type, String method, String text, Object[] parts) {}

  @Override
  public void warning(String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void info(String type, String method, String text) {}

  @Override
  public void info(String type, String method, String text, Object[] parts) {}

  @Override
  public void info(String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void config(String type, String method, String text) {}

  @Override
  public void config(String type, String method, String text, Object[] parts) {}

  @Override
  public void config(String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void fine(String type, String method, String text) {}

  @Override
  public void fine(String type, String method, String text, Object[] parts) {}

  @Override
  public void fine(String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void finer(String type, String method, String text) {}

  @Override
  public void finer(String type, String method, String text, Object[] parts) {}

  @Override
  public void finer(String type, String method, String text, Object[] parts, Throwable e) {}

  @Override
  public void finest(String type, String method, String text) {}

  @Override
  public void finest(String type, String method, String text, Object[] parts) {}

  @Override
  public void finest(String type, String method, String text, Object[] parts, Throwable e) {}
}
