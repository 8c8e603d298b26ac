package dev.thimble.agent.item;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.format.capture.PacketRecord;
import dev.thimble.core.codec.ByteReader;

/**
 * The record that an item carries: its row, its packet, or its block as a WAV file. Nothing may
 * change the arrays.
 *
 * @param header the lines that a row stands under, each with its line feed; else empty
 * @param bytes the record, as {@code Event.copyRecord} gave it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Attachment(EventKind kind, byte[] header, byte[] bytes) {
  /** For one from outside: refuses a packet whose lengths do not fit it. */
  Attachment checked() {
    ByteReader.require(
        kind != EventKind.PACKETS || PacketRecord.isWhole(bytes), "an attached packet is damaged");
    return this;
  }
}
