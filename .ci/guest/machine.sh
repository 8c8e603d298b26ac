# shellcheck shell=bash
# The emulated machine: its power, its shell, and the far ends of its serial ports.

qemu=
sender=

power_on() {
  local pipe
  for pipe in shell monitor uart usb; do
    rm -f $pipe.in $pipe.out
    mkfifo $pipe.in $pipe.out
  done
  exec 3<>shell.in 4<>shell.out 5<>monitor.in 6<>uart.in 7<>usb.in
  qemu-system-aarch64 -M virt -accel tcg -cpu cortex-a72 -m 1024 -nic none -display none -no-reboot \
    -kernel ../vmlinuz -initrd ../initrd.img -append 'console=hvc0 panic=-1 quiet mitigations=off' \
    -drive file=disk.img,format=raw,if=virtio -drive file=payload.tar,format=raw,if=virtio,readonly=on \
    -device virtio-rng-pci -device qemu-xhci -device virtio-serial-pci \
    -chardev file,id=console,path=console.log,append=on -device virtconsole,chardev=console \
    -chardev pipe,id=shell,path=shell -device virtserialport,chardev=shell,name=shell \
    -chardev file,id=witness,path=witness.jsonl,append=on \
    -device virtserialport,chardev=witness,name=witness \
    -chardev pipe,id=usb,path=usb -serial pipe:uart -monitor pipe:monitor </dev/null &
  qemu=$!
  guest true
}

# Cuts the power: what the guest has not written to its disk is gone.
power_off() {
  stop_sending
  [ -n "$qemu" ] || return 0
  kill -KILL "$qemu" 2>/dev/null || true
  wait "$qemu" 2>/dev/null || true
  qemu=
}

# Runs commands in the guest, as root, and gives their output and status.
guest() {
  local line='' part
  printf '(set -e\n%s\n) </dev/null 2>&1; echo "@@$?"\n' "$*" >&3
  while :; do
    if IFS= read -r -t 5 part <&4; then
      line+=$part
      [[ $line != *@@* ]] || { printf %s "${line%@@*}" && return "${line##*@@}"; }
      printf '%s\n' "$line"
      line=
    else
      line+=$part
      kill -0 "$qemu" 2>/dev/null || fail 'the guest has stopped; see console.log'
    fi
  done
}

# Writes standard input to a file of the guest.
put() {
  guest "mkdir -p $(dirname "$1"); base64 -d >$1 <<END
$(base64)
END"
}

# Sends rising numbers to a port: send_numbers uart|usb FIRST
send_numbers() {
  stop_sending
  for ((number = $2; ; number++)); do
    printf '%d\r\n' $number
    sleep 0.1
  done >"$1.in" 9>&- &
  sender=$!
}

stop_sending() {
  [ -z "$sender" ] || { kill "$sender" && wait "$sender"; } 2>/dev/null || true
  sender=
}

# QEMU frees an unplugged adapter's far end a little later, and refuses the new one until then.
plug_usb() { await 'the adapter is plugged in' try_to_plug; }

try_to_plug() {
  echo 'device_add usb-serial,id=adapter,chardev=usb,always-plugged=true' >&5
  guest 'test -e /dev/ttyUSB0'
}

unplug_usb() { echo 'device_del adapter' >&5; }

pass() { printf 'ok    %4d s  %s\n' $SECONDS "$*"; }

fail() {
  echo "FAIL  $*" >&2
  exit 1
}

# Requires a command to succeed: expect WHAT COMMAND...
expect() {
  "${@:2}" >last.log || give_up "$1"
  pass "$1"
}

# Gives it ten minutes to come true, quietly: await WHAT COMMAND...
await() {
  local end=$((SECONDS + 600))
  until "${@:2}" >last.log; do
    [ $SECONDS -lt $end ] || give_up "$1"
    sleep 3
  done
}

eventually() {
  await "$@"
  pass "$1"
}

give_up() {
  cat last.log >&2
  guest 'journalctl --no-pager -n 30 -u thimble-agent' >&2 || true
  fail "$1"
}
