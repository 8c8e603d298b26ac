# shellcheck shell=bash disable=SC2016
# What .ci/board shows. Each check starts from an installed package, and sets its own configuration.

windows=/var/lib/thimble/windows.jsonl
armhf='runuser -u thimble -- env JAVA_HOME=/opt/armhf/usr/lib/jvm/java-17-openjdk-armhf'
host_agent=$PWD/host/usr/share/thimble-agent/bin/thimble-agent

install_package() {
  # Raspberry Pi OS has this group and this rule.
  echo 'SUBSYSTEM=="gpio", GROUP="gpio", MODE="0660"' | put /etc/udev/rules.d/99-gpio.rules
  expect 'the package installs' guest \
    'groupadd --system gpio; mkdir /payload; tar -xf /dev/vdb -C /payload; dpkg -i /payload/thimble.deb'
}

# Restarts the service with the streams on standard input, and with no past.
serve() {
  {
    printf 'state = "/var/lib/thimble"\ncheckpoint = "2s"\n'
    cat
    printf '[[output]]\ntype = "file"\npath = "%s"\n' $windows
  } | put /etc/thimble/thimble.toml
  guest 'systemctl daemon-reload; systemctl stop thimble-agent; rm -rf /var/lib/thimble/*
    systemctl start thimble-agent' >last.log || give_up 'the service starts'
}

# Whether a jq expression holds for the array of a stream's windows: published STREAM EXPRESSION
published() {
  guest "cat $windows" | jq -eRn "[inputs | fromjson? | select(.stream == \"$1\")] | $2"
}

property() { guest "systemctl show --value -p $1 thimble-agent"; }
logged() { guest "journalctl -u thimble-agent | grep '$1'"; }

check_service() {
  expect 'systemd has enabled and started the service' guest \
    'systemctl is-enabled thimble-agent; systemctl is-active thimble-agent'
  expect 'it runs as its own user' guest "test \$(stat -c %U /proc/$(property MainPID)) = thimble"
  eventually 'with no configuration it publishes, and its windows say hwrng' \
    published load 'any(.seen > 0) and all(.entropy == "hwrng")'
}

check_devices() {
  expect 'the simulated I2C bus and pins load' guest /payload/wire
  printf '[[stream]]\nsource = "bme280:0/0x76/pressure"\nentropy = "os"\nwindow = 1\n' | put /payload/chip.toml
  guest "$armhf timeout 10m thimble-agent run /payload/chip.toml >/tmp/chip 2>&1 & echo \$! >/tmp/chip.pid"
  eventually "Pi4J's 32-bit library reads I2C, on a board that Pi4J does not know" guest \
    "tail -n 3 /tmp/chip; grep -q 'max.:100653.2' /tmp/chip"
  guest 'kill $(cat /tmp/chip.pid)'

  printf '[Service]\nBindReadOnlyPaths=/run/pi-cpuinfo:/proc/cpuinfo\n' |
    put /run/systemd/system/thimble-agent.service.d/pi.conf
  serve <<'END'
[[stream]]
name = "chip"
source = "bme280:0/0x76/temperature"
every = "15s"
window = 1
[[stream]]
name = "pin"
source = "gpio:17/rising"
window = 9
[[stream]]
name = "program"
source = "exec"
command = ["echo", "temp=48.3'C"]
every = "1m"
window = 1
[[stream]]
name = "link"
source = "packets:lo"
filter = "udp port 9"
window = 1
END
  eventually "Pi4J's 64-bit library reads I2C" published chip 'any(.max == 25.082 and .unit == "°C")'
  eventually 'a program is run and read' published program 'any(.max == 48.3)'
  eventually 'tcpdump captures, with the rights of the unit' packet_is_seen
  await 'the line is taken' guest "ls -l /proc/$(property MainPID)/fd | grep gpio-event"
  guest "kill -STOP $(property MainPID)
    pull=\$(echo /sys/devices/platform/gpio-sim.0/*/sim_gpio17/pull)
    for pulse in \$(seq 10); do echo pull-up >\$pull; echo pull-down >\$pull; sleep 0.3; done
    kill -CONT $(property MainPID)"
  eventually "short pulses during a freeze all count, with the kernel's times" \
    published pin 'any(.seen == 9 and .min >= 0.3)'
  printf 'state = "/var/lib/thimble"\n[[stream]]\nsource = "gpio:17/rising"\n' | put /payload/pin.toml
  # On a busy host, the emulator may need longer to load Pi4J than check waits.
  eventually 'check passes beside the service, which holds the pin and the state' guest \
    "unshare --mount sh -c 'mount --bind /run/pi-cpuinfo /proc/cpuinfo
      runuser -u thimble -- thimble-agent check /payload/pin.toml >/tmp/check || { cat /tmp/check; exit 1; }'
    grep 'the running agent holds this line' /tmp/check"
}

packet_is_seen() {
  guest "bash -c 'printf 1234 >/dev/udp/127.0.0.1/9'" && published link 'any(.max == 46)'
}

check_ports() {
  serve <<'END'
[[stream]]
name = "usb"
source = "serial:/dev/ttyUSB0"
baud = 115200
window = 5
[[stream]]
name = "uart"
source = "serial:/dev/ttyAMA0"
window = 5
END
  local agent
  agent=$(property MainPID)
  send_numbers uart 1
  eventually "the board's own UART is read" published uart 'any(.seen == 5)'
  plug_usb
  send_numbers usb 100000
  eventually 'a USB port is read, whose driver loaded after the start' published usb 'any(.min > 100000)'
  printf '\3\n' >&7
  unplug_usb
  await 'it is unplugged' guest 'test ! -e /dev/ttyUSB0'
  plug_usb
  send_numbers usb 200000
  eventually 'it is read again once plugged in' published usb 'any(.min > 200000)'
  expect 'and set again' guest 'test $(stty -F /dev/ttyUSB0 speed) = 115200'
  expect 'by the same process' test "$(property MainPID)" = "$agent"
  stop_sending
  unplug_usb
}

# The kernel's example driver, whose accel_x is always 344, under a timer. An emulator is often late.
check_iio() {
  local device=/sys/bus/iio/devices/iio:device0 iio=/sys/kernel/config/iio settings before agent
  settings="cd $device; tail buffer/enable buffer/length buffer/watermark scan_elements/*_en \
    current_timestamp_clock trigger/current_trigger /sys/bus/iio/devices/trigger0/sampling_frequency"
  expect 'the simulated IIO sensor loads' guest "modprobe -a iio_dummy iio-trig-hrtimer
    mountpoint -q /sys/kernel/config || mount -t configfs none /sys/kernel/config
    mkdir $iio/triggers/hrtimer/tick $iio/devices/dummy/pump; udevadm settle"
  before=$(guest "$settings")
  serve <<'END'
[[stream]]
name = "pump"
source = "iio-buffer:pump"
trigger = "tick"
sample_rate = 20
channel = ["voltage3-voltage4", "accel_x"]
column = "mean.accel_x"
block = 4
window = 5
size = 5
END
  eventually 'a kernel buffer is set up and read, with the rights of the unit' \
    published pump 'any(.seen == 5) and all(.min == 344 and .max == 344)'
  expect 'the service may set only what a capture needs' guest \
    "runuser -u thimble -- test ! -w $device/in_accel_calibbias"
  eventually 'check leaves the buffer to the service' guest \
    "runuser -u thimble -- thimble-agent check /etc/thimble/thimble.toml | grep 'reads this buffer'"
  agent=$(property MainPID)
  guest "kill -STOP $agent; sleep 20; kill -CONT $agent"
  eventually 'an overrun is found from the stamps' published pump 'any(.dropped >= 60)'
  guest 'systemctl stop thimble-agent'
  expect 'the device is left as it was found' test "$(guest "$settings")" = "$before"

  serve <<'END'
[[stream]]
name = "pump"
source = "iio-buffer:pump"
trigger = "tick"
sample_rate = 20
block = 4
window = 5
[[stream]]
name = "log"
source = "file:/var/log/three"
window = "1d"
END
  guest 'seq 3 >/var/log/three'
  await 'it is read again' published pump 'any(.seen == 5)'
  guest "rmdir $iio/devices/dummy/pump"
  eventually 'an unplug is logged' logged 'was it unplugged'
  local plugged
  plugged=$(guest "mkdir $iio/devices/dummy/pump; date -u +%FT%T")
  eventually 'it is read again once plugged in' published pump "any(.seen == 5 and .start > \"$plugged\")"
  guest 'systemctl stop thimble-agent'
  expect "the restart lost no other stream's open window" published log 'map(.seen) | add == 3'
}

# A square wave of a quarter of full scale is played into one end of the kernel's loopback card.
check_alsa() {
  local agent plugged play='modprobe snd-aloop; udevadm settle
    systemd-run --unit tone --collect sh -c "while :; do cat /payload/tone; done |
      aplay -D hw:Loopback,0 -t raw -f S16_LE -r 8000 -B 4000000"'
  for _ in $(seq 40000); do printf '\0\40\0\340'; done | gzip | put /payload/tone.gz
  guest 'gunzip -f /payload/tone.gz'
  serve <<'END'
[[stream]]
name = "mic"
source = "alsa:hw:Loopback,1"
sample_rate = 8000
window = 16
size = 4
attach = "highest"
END
  agent=$(property MainPID)
  guest "$play" >last.log
  eventually 'a card is captured, whose driver loaded after the start' published mic 'any(.min == 0.25 and .max == 0.25)'
  expect 'a block carries the frames that were played' published mic \
    'any(.min == 0.25 and (.stats.highest[0].wav | contains("ACAA4AAgAOAAIADg")))'
  guest "kill -STOP \$(pidof arecord); sleep 5; kill -CONT \$(pidof arecord)"
  eventually 'an overrun is counted' published mic 'any(.dropped >= 36)'
  guest 'echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind; systemctl stop tone || true'
  eventually 'an unplug is logged' logged 'read error'
  await 'the driver unloads' guest 'rmmod snd-aloop'
  plugged=$(guest 'date -u +%FT%T')
  guest "$play" >last.log
  eventually 'it is captured again once plugged in' published mic "any(.max == 0.25 and .start > \"$plugged\")"
  expect 'by the same process' test "$(property MainPID)" = "$agent"
  guest 'systemctl stop tone'
}

check_watchdog() {
  printf '[Service]\nWatchdogSec=60s\n' | put /run/systemd/system/thimble-agent.service.d/short.conf
  printf '[[stream]]\nsource = "kernel:load"\n' | serve
  local agent
  agent=$(property MainPID)
  sleep 70
  expect 'the watchdog leaves a sound agent alone' test "$(property MainPID)" = "$agent"
  guest "kill -STOP $agent"
  await 'the watchdog fires' logged 'Watchdog timeout'
  eventually 'it restarts a frozen one' guest "test ! -e /proc/$agent; systemctl is-active thimble-agent"
  guest 'rm /run/systemd/system/thimble-agent.service.d/short.conf; systemctl daemon-reload'
}

# Runs guest/portable in a new folder: on_host|in_guest FOLDER JOB [PREFIX]
on_host() { (mkdir -p "$1" && cd "$1" && ../payload/portable "$host_agent" "$2"); }
in_guest() {
  guest "mkdir -p /tmp/$1; chown -R thimble /tmp/$1; cd /tmp/$1; ${3:-} /payload/portable thimble-agent $2"
}

open_window() { jq -ecs 'map(select(.seen == 500)) | .[0] // empty | [.id, (.sample | map(.value) | sort)]'; }

check_portable() {
  guest 'systemctl stop thimble-agent'
  on_host seeded samples >host.jsonl
  expect 'seeded runs give samples' jq -es 'length == 3 and all(.sample | length == 100)' host.jsonl
  in_guest seeded samples >arm64.jsonl || true
  expect "they are the same on arm64 as on $(uname -m)" diff host.jsonl arm64.jsonl
  in_guest seeded samples "$armhf" >armhf.jsonl || true
  expect 'and on a 32-bit ARM JVM' diff host.jsonl armhf.jsonl

  on_host ours crash
  tar -c --exclude=socket ours/state | put /tmp/ours.tar
  guest 'tar -xf /tmp/ours.tar -C /tmp'
  in_guest theirs crash
  guest 'tar -c --exclude=socket -C /tmp theirs/state | base64' | base64 -d | tar -x
  local writer
  for writer in ours theirs; do
    on_host $writer recover | open_window >$writer.host || fail "the host finds no window in $writer"
    in_guest $writer recover | open_window >$writer.guest || fail "the guest finds no window in $writer"
  done
  expect "the host's checkpoint opens on arm64, with the same sample" diff ours.host ours.guest
  expect "arm64's opens on the host" diff theirs.host theirs.guest
}

# Each window holds all its events, and no number is ever sent twice, so the samples show where
# every event was counted. The witness is the host's copy of what had been published before a cut.
check_power_cuts() {
  local cut log=/var/log/numbers cuts=${CUTS:-10}
  guest "rm -rf /run/systemd/system/thimble-agent.service.d; : >$log; chattr +S $log"
  serve <<END
[[stream]]
name = "log"
source = "file:$log"
window = 7
size = 7
[[stream]]
name = "uart"
source = "serial:/dev/ttyAMA0"
window = 11
size = 11
END
  guest sync
  RANDOM=${SEED:-13}
  for ((cut = 1; cut <= cuts; cut++)); do
    come_back $cut
    guest "(n=$((cut * 100000)); while :; do echo \$((n += 1)) >>$log; sleep 0.05; done) >/dev/null 2>&1 &
      tail -n +1 -F $windows >/dev/virtio-ports/witness 2>&1 &"
    sleep "$((3 + RANDOM % 6)).$((RANDOM % 10))$((RANDOM % 10))"
    power_off
    echo >>witness.jsonl
    power_on
  done
  come_back $cut
  stop_sending
  guest "echo 9999999 >>$log; sleep 5; systemctl stop thimble-agent"
  guest "cat $windows" >windows.jsonl
  guest "cat $log" >numbers.txt
  expect 'every line of the output is whole' jq -e .id windows.jsonl
  jq -Rc 'fromjson? | objects' witness.jsonl >witnessed.jsonl
  judge "none of the $(jq .id witnessed.jsonl | sort -u | wc -l) windows that were seen before a cut is lost" \
    '($witnessed | length) > 0 and ($witnessed | map([.id, .sample])) - map([.id, .sample]) == []'
  judge 'an id that repeats has the same sample' 'group_by(.id) | all(map(.sample) | unique | length == 1)'
  judge 'no event is counted twice' \
    'unique_by(.id) | (map(.seen) | add) == (map([.stream] + (.sample[] | [.value])) | unique | length)'
  judge "each of the log's $(wc -l <numbers.txt) lines is counted once" \
    'unique_by(.id) | map(select(.stream == "log") | .sample[].value) | sort == $numbers'
  judge 'after every boot the windows say hwrng' 'all(.entropy == "hwrng")'
}

come_back() {
  send_numbers uart $(($1 * 100000))
  await "the service publishes in boot $1" published uart "any(.min > $(($1 * 100000)))"
  [ "$1" = 1 ] || pass "the service is back after power cut $(($1 - 1))"
}

judge() {
  expect "$1" jq -es --slurpfile witnessed witnessed.jsonl --slurpfile numbers numbers.txt "$2" windows.jsonl
}
