package dev.thimble.agent.source.pi;

import com.pi4j.boardinfo.util.BoardInfoHelper;
import com.pi4j.library.gpiod.internal.GpioDContext;
import com.pi4j.library.gpiod.internal.GpioDException;
import com.pi4j.library.gpiod.internal.GpioLine;
import com.pi4j.library.gpiod.internal.GpioLineEvent;
import com.pi4j.library.gpiod.internal.LineEvent;
import com.pi4j.library.gpiod.internal.LineRequestFlag;
import dev.thimble.agent.support.InputException;

/**
 * A line, through Pi4J's binding of libgpiod. Pi4J's {@code DigitalInput} would hide the kernel's
 * times, and drop the edges of a short pulse.
 */
final class GpiodLine implements Board.Line {
  private static final String CONSUMER = "thimble-gpio-";
  private static final boolean NARROW = "32".equals(System.getProperty("sun.arch.data.model"));

  private final GpioLine line;
  private final GpioLineEvent event;
  private final Board.Edge edge;

  GpiodLine(int number, Board.Edge edge, Board.Pull pull) {
    this.edge = edge;
    line = find(number);
    LineRequestFlag bias =
        switch (pull) {
          case UP -> LineRequestFlag.BIAS_PULL_UP;
          case DOWN -> LineRequestFlag.BIAS_PULL_DOWN;
          case NONE -> LineRequestFlag.BIAS_DISABLE;
        };
    switch (edge) {
      case RISING -> line.requestRisingEdgeEventsFlags(CONSUMER + number, bias.getVal());
      case FALLING -> line.requestFallingEdgeEventsFlags(CONSUMER + number, bias.getVal());
      case BOTH -> line.requestBothEdgeEventsFlags(CONSUMER + number, bias.getVal());
    }
    event = GpioDContext.getInstance().openLineEvent();
  }

  private static GpioLine find(int number) {
    if (!BoardInfoHelper.runningOnRaspberryPi()) {
      throw new InputException(
          "gpio sources need a Raspberry Pi that Pi4J 2.8 knows; on another board, run gpiomon as"
              + " an exec source");
    }
    GpioDContext.getInstance().initialize();
    return GpioDContext.getInstance().getOrOpenLine(number);
  }

  static boolean isHeldByAnotherAgent(int number) {
    GpioLine line = find(number);
    line.update();
    return !line.isRequested() && line.isUsed() && (CONSUMER + number).equals(line.getConsumer());
  }

  @Override
  public boolean isHigh() {
    try {
      return line.getValue() != 0;
    } catch (GpioDException e) {
      throw failed(e);
    }
  }

  @Override
  public boolean awaitEdge(long nanos) {
    try {
      boolean came = line.eventWait(nanos);
      if (came) {
        line.eventRead(event);
      }
      return came;
    } catch (GpioDException e) {
      throw failed(e);
    }
  }

  private static InputException failed(GpioDException fault) {
    return new InputException("the line cannot be read: " + fault.getMessage(), fault);
  }

  @Override
  public long edgeTime() {
    return NARROW ? widen(event.getTimeNs(), now()) : event.getTimeNs();
  }

  /** Pi4J's 32-bit library overflows, and leaves only the low 32 bits of a time right: 4.3 s. */
  static long widen(long time, long now) {
    return now - ((now - time) & 0xFFFF_FFFFL);
  }

  @Override
  public boolean edgeRose() {
    return edge == Board.Edge.BOTH
        ? event.getType() == LineEvent.RISING_EDGE
        : edge == Board.Edge.RISING;
  }

  @Override
  public long now() {
    return System.nanoTime();
  }

  @Override
  public void close() {
    GpioDContext.getInstance().closeLine(line);
    GpioDContext.getInstance().closeLineEvent(event);
  }
}
