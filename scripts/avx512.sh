#!/usr/bin/env bash
# Compares the rows of an emulated CPU with AVX-512 with this machine's, on lists from F = 30 to 400.
# Run it whenever series/dense changes. Needs an x86-64 Debian, root, a release build and a few minutes.
root=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/common.sh
. "$root/scripts/common.sh"
cache=${XDG_CACHE_HOME:-$HOME/.cache}/nsurvey/avx512

if ! command -v bochs >/dev/null || [ ! -f "$cache/vmlinuz" ]; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends \
    bochs bochsbios vgabios bochs-term isolinux syslinux-common genisoimage busybox-static cpio >/dev/null
  apt-get download -qq "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ { print $2 }')"
  dpkg-deb --extract linux-image-*.deb kernel
  install -D kernel/boot/vmlinuz-* "$cache/vmlinuz"
fi

# The emulator runs at a hundredth of native speed, so the semigroups are drawn here.
mkdir -p guest/{bin,proc,dev,tmp} iso
for sample in 30:3000 50:3000 70:2000 100:1000 150:300 200:150 300:40 400:20; do
  "$nsurvey" run --frobenius "${sample%:*}" --sample "${sample#*:}" --quiet --out "drawn-$sample" >/dev/null
  "$nsurvey" export "drawn-$sample" --columns generators 2>/dev/null | tail -n +2 >>guest/list
done
# Neighbours inherit from each other.
"$nsurvey" list --frobenius 60 --multiplicity 31 --limit 3000 --columns generators --format csv | tail -n +2 >>guest/list
"$nsurvey" run --input guest/list --quiet --out native >/dev/null
expected=$("$nsurvey" export native | md5sum)

cp /bin/busybox "$nsurvey" guest/bin
ldd "$nsurvey" | grep -o '/[^ ]*' | xargs -I{} cp --parents -L {} guest
cat >guest/init <<INIT
#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t devtmpfs dev /dev
export LD_BIND_NOW=1 NSURVEY_SIMD=avx512
$(basename "$nsurvey") run --input /list --quiet --out /tmp/emulated >/dev/null
echo "ROWS \$($(basename "$nsurvey") export /tmp/emulated | md5sum)"
sleep 1
poweroff -f
INIT
chmod +x guest/init
(cd guest && find . | cpio --quiet --create --format newc) >iso/initrd
cp "$cache/vmlinuz" iso/linux
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 iso
# Linux turns AVX off unless it is told to ignore Bochs' compacted XSAVE formats.
echo "default /linux initrd=/initrd console=ttyS0,115200 quiet nokaslr mitigations=off" \
  "clearcpuid=xsaves,xsavec,fsrm,pku cryptomgr.notests" >iso/isolinux.cfg
genisoimage -quiet -o boot.iso -b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table iso

cat >bochsrc <<RC
megs: 1024
cpu: model=corei7_icelake_u, ips=200000000
display_library: term
ata0-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
speaker: enabled=0
sound: driver=dummy
log: /dev/null
RC
printf 'c\nquit\n' >commands
# Bochs exits with an error when its guest turns the power off.
TERM=xterm timeout -s KILL 1800 bochs -q -f bochsrc -rc commands </dev/null >/dev/null 2>&1 || true
grep -qF "ROWS $expected" serial || fail "the rows differ, or the emulator failed: $(tail -n 5 serial)"
echo "AVX-512 gives the rows of this machine on $(wc -l <guest/list) semigroups"
