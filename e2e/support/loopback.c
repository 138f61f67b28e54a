/* Preloaded into DCMTK and Orthanc, which cannot be told an address: a bind to every address gets loopback. */
#define _GNU_SOURCE
#include <netinet/in.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int bind(int socket, __CONST_SOCKADDR_ARG given, socklen_t length) {
  const struct sockaddr *address = given.__sockaddr__;
  struct sockaddr_in narrowed;
  if (address->sa_family == AF_INET && length >= sizeof narrowed) {
    memcpy(&narrowed, address, sizeof narrowed);
    if (narrowed.sin_addr.s_addr == htonl(INADDR_ANY)) narrowed.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    return syscall(SYS_bind, socket, &narrowed, sizeof narrowed);
  }
  return syscall(SYS_bind, socket, address, length);
}
