package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.EventShape;

/**
 * What a slot keeps of its event.
 *
 * @param shape what the events carry
 * @param valueBits the width of a value; 64 holds any double
 * @param timeBits the width of a time; 64 holds any, and 0 none
 * @param weighted whether it keeps the weight
 * @param keepsRecords whether it keeps the whole row or packet, for a file or an output
 * @param attachBytes the mean room for the record that its item carries, or 0 if that carries none
 */
public record SlotLayout(
    EventShape shape,
    int valueBits,
    int timeBits,
    boolean weighted,
    boolean keepsRecords,
    int attachBytes) {
  /** The same at full width, with no records but those that are attached. */
  public SlotLayout unpacked(int room) {
    return new SlotLayout(shape, Long.SIZE, Long.SIZE, weighted, false, room);
  }
}
