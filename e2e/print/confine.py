"""Runs dcmprscp behind a free loopback port, which it prints. Usage: confine.py CONFIG

dcmprscp cannot be told which address to listen on, so it gets a network of its own where the system allows that.
"""
import contextlib, ctypes, fcntl, os, signal, socket, struct, subprocess, sys, threading, time

CLONE_NEWUSER, CLONE_NEWNET, SIOCSIFFLAGS, IFF_UP, PR_SET_PDEATHSIG = 0x10000000, 0x40000000, 0x8914, 1, 1
libc = ctypes.CDLL(None)


def write(path, text):
    with open(path, "w") as file:
        file.write(text)


def relay(source, target):
    try:
        while data := source.recv(1 << 20):
            target.sendall(data)
    except OSError:
        pass
    # After a reset too, or dcmprscp would wait on this caller and serve no other.
    with contextlib.suppress(OSError):
        target.shutdown(socket.SHUT_WR)


def call(port):
    for _ in range(200):
        try:
            return socket.create_connection(("127.0.0.1", port))
        except ConnectionRefusedError:
            time.sleep(0.05)
    sys.exit("dcmprscp did not start")


outer = socket.create_server(("127.0.0.1", 0))
with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
user, group = os.getuid(), os.getgid()
if libc.unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0:
    write("/proc/self/setgroups", "deny")
    write("/proc/self/uid_map", f"{user} {user} 1")
    write("/proc/self/gid_map", f"{group} {group} 1")
    fcntl.ioctl(socket.socket(), SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
with open(sys.argv[1], "a") as config:
    config.write(f"Port = {port}\n")
subprocess.Popen(
    ["dcmprscp", "-c", sys.argv[1]], preexec_fn=lambda: libc.prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
)
print(outer.getsockname()[1], flush=True)
while True:
    ends = outer.accept()[0], call(port)
    for source, target in ends, ends[::-1]:
        source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        threading.Thread(target=relay, args=(source, target), daemon=True).start()
