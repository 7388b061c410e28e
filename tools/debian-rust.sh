# Rust for other targets, without rustup. The scripts that source this need Debian 12 on x86-64.
#
# Debian's Rust comes with a standard library for each of its architectures, and with the source from
# which cargo builds one for any other. It is unpacked under target/ and used in place of the installed one.

debian_rust=$target/debian-rust
sysroot=$debian_rust/root/usr
if [ ! -e "$debian_rust/unpacked" ]; then
    mkdir -p "$debian_rust"/{lists/partial,packages,root}
    apt=(-o Dir::State::Lists="$debian_rust/lists" -o Dir::Cache="$debian_rust" -o APT::Architectures=amd64,arm64 -o Debug::NoLocking=1)
    needed_by() { apt-cache "${apt[@]}" depends "$1" | awk -v name="$2" '$1 == "Depends:" && $2 ~ name { print $2 }'; }
    apt-get "${apt[@]}" -qq update
    runtime=$(needed_by libstd-rust-web-dev '^libstd-rust-web-[0-9]')
    llvm=$(needed_by "$runtime" '^libllvm')
    (cd "$debian_rust/packages" && apt-get "${apt[@]}" -qq download rustc-web rust-web-clippy rust-web-src \
        {libstd-rust-web-dev,"$runtime"}{,:arm64} "$llvm" $(needed_by "$llvm" '^lib(z3|edit|xml|ffi)'))
    for package in "$debian_rust"/packages/*.deb; do dpkg -x "$package" "$debian_rust/root"; done
    touch "$debian_rust/unpacked"
fi

for program in rustc clippy-driver; do
    cat > "$debian_rust/$program" <<SCRIPT
#!/bin/sh
LD_LIBRARY_PATH="$sysroot/lib:$sysroot/lib/x86_64-linux-gnu" exec "$sysroot/bin/$program" "\$@" --sysroot "$sysroot"
SCRIPT
    chmod +x "$debian_rust/$program"
done
# With MinGW, the standard library's `thread_local!` hides its `const` from that lint.
cat > "$debian_rust/clippy" <<SCRIPT
#!/bin/sh
exec "$debian_rust/clippy-driver" "\$@" -D warnings -A clippy::missing_const_for_thread_local
SCRIPT
chmod +x "$debian_rust/clippy"
export RUSTC=$debian_rust/rustc CARGO_INCREMENTAL=0

# Lints all the code for the target in the first argument, with warnings denied. The rest go to cargo.
lint_for() {
    RUSTC_BOOTSTRAP=1 RUSTC_WORKSPACE_WRAPPER=$debian_rust/clippy \
        cargo check --locked --keep-going -Zbuild-std=std,panic_abort,test --all-targets --features blake3/pure --target "$@"
}
