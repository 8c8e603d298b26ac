# shellcheck shell=sh disable=SC2034,SC2154
# Shared by the launchers, which set $home to their module or installation.

# A Maven profile to build with, which adds the sources in src/$profile.
profile=

# Whether a checkout's module was built after the last change to its sources.
is_built() {
  module=${home##*/}
  root=${home%/*}
  stamp=$home/target/built$profile
  set -- "$root/pom.xml" "$root/core/pom.xml" "$root/core/src/main" "$root/agent/pom.xml" "$root/agent/src/main"
  [ "$module" = agent ] || set -- "$@" "$home/pom.xml" "$home/src/main" ${profile:+"$home/src/$profile"}
  [ -f "$stamp" ] && [ -f "$home/target/lib/thimble-$module.jar" ] &&
    [ -z "$(find "$@" -newer "$stamp" -print -quit)" ]
}

build() {
  if ! command -v mvn >/dev/null; then
    echo "thimble-$module: building needs Maven, and mvn is not on the PATH" >&2
    return 1
  fi
  echo "Building thimble-$module ..." >&2
  mkdir -p "$home/target" && touch "$stamp.new" &&
    (cd "$root" && mvn -B -q -Dquick -Dmaven.test.skip ${profile:+"-P$profile"} \
      -pl "$module" -am package) </dev/null >&2 &&
    mv "$stamp.new" "$stamp"
}

# Sets $lib to the folder of jars, and $java to the JVM.
prepare() {
  lib=$home/lib
  if [ -f "$home/pom.xml" ]; then
    lib=$home/target/lib
    # Two launchers started at once must not build at once.
    is_built || (
      if command -v flock >/dev/null; then flock 9; fi
      is_built || build
    ) 9<"$home/../pom.xml" || exit 1
  fi
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  if ! command -v "$java" >/dev/null; then
    echo "Thimble needs Java 17 or later; put java on the PATH or set JAVA_HOME" >&2
    exit 1
  fi
  # Java reads file names and arguments as ASCII in the C locale.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac
  # The JVM's own warnings would go to standard output, which carries results.
  flags='-XX:-UsePerfData -Xlog:disable -Xlog:all=warning,cds*=off:stderr'
  case $JAVA_OPTS in
    *-XX:+Use*GC*) ;;
    *) flags="$flags -XX:+UseSerialGC" ;;
  esac
  # JAVA_OPTS is split into words, but a * in it is no file pattern.
  set -f
}
