# Wine, and a compiler for it. `wine` then runs a Windows program in a Windows of its own under target/.

need_packages wine wine64 gcc-mingw-w64-x86-64-win32
export WINEPREFIX=$target/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
[ -e "$WINEPREFIX/system.reg" ] || { wine winecfg -v win10 && wineserver --wait; }
