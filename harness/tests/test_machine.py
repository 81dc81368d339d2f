"""The machine's description, from copies of /proc and /sys."""
CPU = "sys/devices/system/cpu/cpu"


def describe(bench, files):
    for name, text in files.items():
        bench.write(f"root/{name}", text)
    outcome = bench.run("{apps: [{name: a, run: echo}], variants: plain}",
                        env={"MEMOBENCH_SYSROOT": str(bench.folder / "root")})
    return outcome.run["machine"]


def test_an_x86_guest_with_two_threads_on_one_core(bench):
    files = {
        "proc/cpuinfo": "".join(f"processor\t: {n}\nmodel\t\t: 85\nmodel name\t: Some Xeon\n"
                                "flags\t\t: fpu hypervisor avx\n\n" for n in range(2)),
        "proc/meminfo": "MemTotal:        8388608 kB\nMemFree: 1 kB\n",
        "proc/sys/kernel/osrelease": "6.1.0\n",
        "etc/os-release": 'NAME="Debian"\nPRETTY_NAME="Debian 12"\n',
    }
    for n in range(2):
        files[f"{CPU}{n}/topology/thread_siblings_list"] = "0-1\n"
        for index, cache in enumerate([("1", "Data", "32K"), ("2", "Unified", "1024K")]):
            for name, value in zip(["level", "type", "size"], cache):
                files[f"{CPU}{n}/cache/index{index}/{name}"] = value + "\n"
    assert describe(bench, files).items() >= {
        "cpu": "Some Xeon", "cores": 1, "threads": 2, "caches": "L1d 32K, L2 1024K",
        "memory": "8.0 GiB", "kernel": "6.1.0", "os": "Debian 12",
        "virtualisation": "virtual machine"}.items()


def test_an_arm_board_names_each_kind_of_core_and_invents_nothing(bench):
    machine = describe(bench, {
        "proc/cpuinfo": "".join(f"processor\t: {n}\nCPU implementer\t: 0x41\nCPU part\t: {part}\n\n"
                                for n, part in enumerate(["0xd05", "0xd05", "0xd0b", "0xfff"])),
        "proc/device-tree/model": "Some Board\0",
    })
    assert machine["cpu"] == "Arm Cortex-A55 + Arm Cortex-A76 + ARM implementer 0x41 part 0xfff"
    assert (machine["board"], machine["virtualisation"]) == ("Some Board", "none detected")
    assert not {"caches", "memory", "cores"} & machine.keys()
