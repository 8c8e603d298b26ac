
// An opened window with its items, and their rows, packets and waveforms.

const dialog = document.getElementById("window");
const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
let player = null;

function stopPlaying() {
  player?.close();
  player = null;
}

function clearDialog() {
  stopPlaying();
  ["window-wave", "window-spectrum"].forEach(dropPlot);
  dialog.replaceChildren();
}
dialog.addEventListener("close", () => dialog.open || clearDialog());

function openDialog(title, note, back) {
  clearDialog();
  const heading = element("h2", "", title);
  heading.id = "window-title";
  const buttons = element("nav", "", ...(back ? [button("Back", back)] : []), button("Close", () => dialog.close()));
  dialog.append(element("div", "tools", heading, buttons), element("p", "note", note));
  if (!dialog.open) {
    dialog.showModal();
  }
  buttons.firstElementChild.focus();
}

function dialogSection(id, title) {
  const section = dialog.appendChild(element("section", "", element("h3", "", title)));
  section.id = "window-" + id;
  return section;
}

/** Opens the window of a step, or of those in it the one with the highest event. */
function openWindow(stream, { start, end }) {
  const found = stream.windows.find((window) => window.start >= start && (window.start < end || window.start === start));
  dialog.reopen = () => openWindow(stream, { start, end });
  if (!found) {
    openDialog(stream.title, "The page had no room for this window's items. Plot less, with --from and --to.");
    return;
  }
  const facts = [period(stream, found), counted(found.seen, "event"), found.alarm != null && "alarm " + found.alarm];
  openDialog(stream.title, facts.filter(Boolean).join(" · "));
  for (const [key, title] of [["raised", "Raised the alarm"], ["highest", "Highest"], ["lowest", "Lowest"], ["sample", "The sample"]]) {
    if (found[key].length > 0) {
      eventTable(stream, dialogSection(key, title), found[key].map(eventOf));
    }
  }
}

function recordCell(stream, event) {
  const record = page.records[event.record];
  if (!record) {
    return event.record == null ? [] : "no room on the page";
  }
  if (record.row != null) {
    return Object.assign(element("code", "", record.row), { title: record.header });
  }
  return button(record.wav ? "Waveform" : "Bytes", () => {
    openDialog(stream.title, [valueOf(stream, event.value), timeOf(stream, event), event.flow].filter(Boolean).join(" · "), dialog.open && dialog.reopen);
    (record.wav ? showWaveform : showPacket)(bytesOf(record.wav ?? record.packet), event);
  });
}

function showPacket(bytes) {
  const width = innerWidth < 620 ? 8 : 16;
  const hex = (number, digits) => number.toString(16).padStart(digits, "0");
  const lines = Array.from({ length: Math.ceil(bytes.length / width) }, (_, line) => {
    const part = [...bytes.subarray(line * width, (line + 1) * width)];
    const text = String.fromCharCode(...part.map((byte) => (byte >= 32 && byte < 127 ? byte : 46)));
    return `${hex(line * width, 4)}  ${part.map((byte) => hex(byte, 2)).join(" ").padEnd(3 * width)} ${text}`;
  });
  dialogSection("packet", counted(bytes.length, "captured byte")).append(element("pre", "", lines.join("\n")));
}

/** The rate and the channels of a WAV file as Thimble writes it, or null if it is no such file. */
function decodeWav(bytes) {
  const view = new DataView(bytes.buffer);
  const start = bytes.length < 46 ? Infinity : 28 + view.getUint32(16, true);
  if (start > bytes.length) {
    return null;
  }
  const [isFloat, count, rate, size] = [view.getUint16(20, true) === 3, view.getUint16(22, true), view.getUint32(24, true), view.getUint16(34, true) / 8];
  const read = (isFloat ? { 4: (at) => view.getFloat32(at, true), 8: (at) => view.getFloat64(at, true) } : {
    1: (at) => (bytes[at] - 128) / 2 ** 7,
    2: (at) => view.getInt16(at, true) / 2 ** 15,
    3: (at) => (view.getInt8(at + 2) * 2 ** 16 + view.getUint16(at, true)) / 2 ** 23,
    4: (at) => view.getInt32(at, true) / 2 ** 31,
  })[size];
  const length = Math.floor(Math.min(view.getUint32(start - 4, true), bytes.length - start) / (size * count));
  const channel = (_, number) => Float64Array.from({ length }, (__, frame) => read(start + (frame * count + number) * size));
  return read && rate > 0 && count > 0 && length > 1 ? { rate, channels: Array.from({ length: count }, channel) } : null;
}

const centred = (readings) => {
  const mean = readings.reduce((sum, value) => sum + value, 0) / readings.length;
  return readings.map((value) => value - mean);
};

/** Rows of frequency and level, behind a Hann window. A sine whose peak is 1 has 0 dB. */
function spectrumOf(readings, rate) {
  const size = 2 ** Math.ceil(Math.log2(readings.length));
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  centred(readings).forEach((value, i) => (re[i] = value * Math.sin((Math.PI * (i + 0.5)) / readings.length) ** 2));
  // Decimation in frequency, which leaves the result in the order of its reversed bits.
  for (let half = size / 2; half >= 1; half /= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let a = k, b = k + half; b < size; a += 2 * half, b += 2 * half) {
        const [x, y] = [re[a] - re[b], im[a] - im[b]];
        [re[a], im[a], re[b], im[b]] = [re[a] + re[b], im[a] + im[b], x * cos - y * sin, x * sin + y * cos];
      }
    }
  }
  const reversed = (k) => parseInt([...k.toString(2).padStart(Math.log2(size), "0")].reverse().join(""), 2);
  return Array.from({ length: size / 2 }, (_, i) => {
    const at = reversed(i + 1);
    return [((i + 1) * rate) / size, Math.max(-200, 20 * Math.log10((4 * Math.hypot(re[at], im[at])) / readings.length))];
  });
}

// A browser plays only the rates of sound, so slow vibration is sped up.
const playedRate = (rate) => Math.max(8000, Math.min(96000, rate));

function play({ rate, channels }) {
  stopPlaying();
  player = new AudioContext();
  const sound = channels.slice(0, 2).map(centred);
  const peak = Math.max(...sound.map((readings) => readings.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-30)));
  const buffer = player.createBuffer(sound.length, sound[0].length, playedRate(rate));
  sound.forEach((readings, i) => buffer.copyToChannel(Float32Array.from(readings, (value) => (0.5 * value) / peak), i));
  const source = new AudioBufferSourceNode(player, { buffer });
  source.connect(player.destination);
  source.start();
}

function showWaveform(bytes, event) {
  const wav = decodeWav(bytes);
  const save = button("Save as WAV", () => {
    const link = element("a", "");
    link.href = URL.createObjectURL(new Blob([bytes], { type: "audio/wav" }));
    link.download = `block-${moment(event.time).replace(/\D/g, "")}.wav`;
    link.click();
  });
  const speed = wav && playedRate(wav.rate) / wav.rate;
  dialog.append(element("nav", "", ...(wav ? [button(speed === 1 ? "Play" : `Play at ${figures(speed)}× speed`, () => play(wav))] : []), save));
  const lines = (rowsOf) => (wav?.channels ?? []).slice(0, COLORS.length).map((readings, i) =>
    ({ rows: rowsOf(readings), color: COLORS[i], width: 1, name: "channel " + (i + 1) }));
  const empty = "This waveform cannot be drawn.";
  chart(dialogSection("wave", "Waveform").id, {
    note: wav ? `${counted(wav.channels[0].length, "frame")} at ${whole(wav.rate)} Hz. It is played at half of full scale.` : "",
    empty,
    x: { label: "ms", format: figures },
    y: { label: "reading", format: (value) => reading(toDigits(value, 6)) },
    lines: lines((readings) => Array.from(readings, (value, frame) => [(1000 * frame) / wav.rate, value])),
  });
  chart(dialogSection("spectrum", "Spectrum").id, {
    note: "Behind a Hann window. A sine whose peak is 1 has 0 dB.",
    empty,
    x: { label: "Hz", format: whole, tick: compact, log: true },
    y: { label: "dB", format: figures },
    lines: lines((readings) => spectrumOf(readings, wav.rate)),
  });
}
