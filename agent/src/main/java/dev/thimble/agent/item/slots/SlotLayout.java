package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.EventShape;

/**
 * What a slot keeps of its event.
 *
 * @param shape what the events carry
 * @param valueBits the width of a value; 64 holds any double
 * @param timeBits the width of a time; 64 holds any, and 0 none
 * @param weighted whether it keeps the weight
 * @param keepsRecords whether it keeps the whole row or packet
 */
public record SlotLayout(
    EventShape shape, int valueBits, int timeBits, boolean weighted, boolean keepsRecords) {
  /** The same at full width, and without whole records. */
  public SlotLayout unpacked() {
    return new SlotLayout(shape, Long.SIZE, Long.SIZE, weighted, false);
  }
}
