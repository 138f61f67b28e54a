import { findStorageClass } from '#app/dicom/sop-classes';
import { printable } from '#main/dimse/ending';
import type { AssociateRequest } from '#main/dimse/pdu';

const CLASSES_NAMED = 3;

export function describeListenError(error: unknown, { host, port }: { host: string; port: number }): string {
  const { code, message } = error as NodeJS.ErrnoException;
  switch (code) {
    case 'EADDRINUSE':
      return `Port ${port} on ${host} is in use by another program.`;
    case 'EACCES':
    case 'EPERM':
      return `This user has no permission to listen on port ${port}. Choose a port above 1023.`;
    case 'EADDRNOTAVAIL':
    case 'EAFNOSUPPORT':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
    case 'EINVAL':
      return `This machine has no address ${host}.`;
    default:
      return `Viewbox cannot listen on ${host}:${port} (${message}).`;
  }
}

export function describeRefusedContexts({ contexts }: AssociateRequest): string {
  const names = [
    ...new Set(contexts.map(({ abstractSyntax: uid }) => findStorageClass(uid)?.name ?? printable(uid))),
  ];
  const more = names.length > CLASSES_NAMED ? ` and ${names.length - CLASSES_NAMED} more` : '';
  return `It proposed ${names.slice(0, CLASSES_NAMED).join(', ')}${more}. The class is unknown, disabled or not served on this port, or was proposed in no supported transfer syntax or role.`;
}
