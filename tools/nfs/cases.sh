# The cases of tools/check-nfs. Each starts with an empty server and fresh clients, and judges by what
# the server itself holds.

leapstream() { "$PROGRAM" --quiet "$@"; }
fail() { echo "      $*"; exit 1; }
holds_only() { [ "$(ls -A /mnt/server | xargs)" = "$*" ] || fail "the server holds $(ls -A /mnt/server | xargs)"; }

# Runs `leapstream generate ARGS --shard I/3 -o NAME` on all three clients at once.
on_all_clients() {
    local name=$1 ranks=() status=0
    for shard in 0 1 2; do
        leapstream generate "${@:2}" --shard $shard/3 -o "/mnt/client$shard/$name" &
        ranks+=($!)
    done
    for rank in "${ranks[@]}"; do wait "$rank" || status=$?; done
    return $status
}

# Long enough that the ranks are at work together, even on the guest's one CPU.
case_shared_files_are_whole() {
    local formats=(binary npy hex bits diehard-ascii) whole=0 request
    for round in $(seq 45); do
        request=(vax --seed "$round" --count $((200001 + round * 5003)) --format "${formats[round % 5]}")
        on_all_clients out "${request[@]}" || fail "a rank failed in round $round"
        if leapstream generate "${request[@]}" | cmp -s - /mnt/server/out; then whole=$((whole + 1)); fi
    done
    echo "      $whole of 45 shared files are whole"
    [ $whole = 45 ] && holds_only out
}

# The clients still have the last job's folder in their caches.
case_the_same_job_again_writes_the_file_again() {
    leapstream generate vax --count 100001 -o /mnt/local/expected
    for round in $(seq 40); do
        on_all_clients out vax --count 100001 --manifest || fail "a rank failed in round $round"
        cmp -s /mnt/local/expected /mnt/server/out || fail "round $round gave other bytes, or none"
        verdict=$(leapstream verify /mnt/server/out 2>&1) || fail "round $round: $verdict"
        holds_only out out.json
        rm /mnt/server/out
    done
}

case_racing_runs_leave_a_true_manifest() {
    for round in $(seq 30); do
        local runs=()
        for client in 0 1 2; do
            leapstream generate vax --seed $client --count 1000 --manifest -o /mnt/client$client/out &
            runs+=($!)
        done
        for run in "${runs[@]}"; do wait "$run" || fail "a run failed in round $round"; done
        verdict=$(leapstream verify /mnt/server/out 2>&1) || fail "round $round: $verdict"
    done
    holds_only out out.json
}

case_mapping_is_refused() {
    for options in "" "--shard 0/2"; do
        leapstream generate vax --size 4MiB --io mmap $options -o /mnt/client0/out 2> /mnt/local/said
        [ $? = 2 ] && grep -q 'network disk' /mnt/local/said || fail "it was not refused: $(cat /mnt/local/said)"
    done
    holds_only
}

# Runs a command that must fail for lack of space, and checks that the old file is as it was.
keeps_the_old_file() {
    "$@" 2> /mnt/local/said
    local status=$?
    [ $status = 3 ] && grep -q space /mnt/local/said || fail "$*: status $status, $(cat /mnt/local/said)"
    [ "$(head -c 9 /mnt/server/out)" = old ] || fail "$*: the old file is lost"
}

case_a_full_server_loses_nothing() {
    local out=/mnt/client0/out
    echo old > $out
    leapstream generate vax --count 200k -o /mnt/local/words
    # A megabyte is left: more than the least that text can take, so the early check lets it through.
    head -c 63M /dev/zero > /mnt/server/filler
    keeps_the_old_file leapstream generate vax --count 200k --format text -o $out
    keeps_the_old_file leapstream generate vax --count 200k --format text --manifest -o $out
    keeps_the_old_file leapstream generate vax --count 1M -o $out
    keeps_the_old_file leapstream convert /mnt/local/words --format hex -o $out
    holds_only filler out

    cat /dev/zero >> /mnt/server/filler 2> /dev/null
    keeps_the_old_file leapstream plot pairs vax --format png -o $out
    holds_only filler out
}

case_standard_output_reports_a_full_server() {
    echo old > /mnt/server/out
    cat /dev/zero > /mnt/server/filler 2> /dev/null
    to_server() { leapstream "$@" > /mnt/client0/log; }
    keeps_the_old_file to_server generate vax --count 1000
    keeps_the_old_file to_server generate vax --count 1000 -o /proc/self/fd/1
    keeps_the_old_file to_server streams mrg32k3a --streams 9
    keeps_the_old_file to_server list
}

case_shards_on_a_full_server_can_be_run_again() {
    echo old > /mnt/server/out
    # Each shard finds room for its own third.
    head -c 60M /dev/zero > /mnt/server/filler
    keeps_the_old_file on_all_clients out vax --size 9MiB
    rm /mnt/client0/filler
    on_all_clients out vax --size 9MiB || fail "the second try failed"
    # A shard that was done may start after the file has appeared, and then leaves a new folder.
    leapstream generate vax --size 9MiB | cmp - /mnt/server/out
}

case_a_signal_leaves_no_part() {
    mkfifo /mnt/local/words
    for signal in TERM HUP; do
        "$PROGRAM" convert /mnt/local/words -o /mnt/client0/out 2> /dev/null &
        exec 3> /mnt/local/words
        # More than a pipe holds, so the output is open by the time that this returns.
        leapstream generate vax --count 1M >&3
        kill -$signal $!
        wait $! 2> /dev/null
        exec 3>&-
        sleep 0.5
        holds_only
    done
}
