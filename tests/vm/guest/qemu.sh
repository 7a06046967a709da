# shellcheck shell=bash
# The virtual hardware, which must be the same when a guest is saved and when it is resumed.

# Usage: qemu GUEST SECONDS OUT BIN SOURCE TARGET [OPTION]...
# OUT is shared for writing and takes the kernel's console; the other three folders are read-only.
# With no global state stored, a guest that was saved while stopped resumes running.
qemu() {
  local guest=$1 seconds=$2 out=$3 share=security_model=none,multidevs=remap
  exec timeout --foreground "$seconds" qemu-system-x86_64 \
    -accel tcg -smp 2 -m 1024 -nodefaults -nic none -display none -no-reboot \
    -kernel "$guest/vmlinuz" -initrd "$guest/initrd" \
    -append 'console=ttyS0 quiet oops=panic panic=-1 mitigations=off no_timer_check cryptomgr.notests' \
    -global migration.store-global-state=off \
    -device virtio-rng-pci -device virtio-blk-pci,drive=root \
    -virtfs "local,mount_tag=out,path=$out,$share" \
    -virtfs "local,mount_tag=bin,path=$4,$share,readonly=on" \
    -virtfs "local,mount_tag=source,path=$5,$share,readonly=on" \
    -virtfs "local,mount_tag=target,path=$6,$share,readonly=on" \
    -serial "file:$out/console.log" "${@:7}"
}
