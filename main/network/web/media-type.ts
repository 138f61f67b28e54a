import { MIMEType } from 'node:util';
import { printable } from '#main/dimse/ending';
import { PeerError } from '../../dimse/peer-error';

export interface MediaType {
  /** In lower case, without parameters. Empty where none was stated. */
  essence: string;
  boundary: string;
}

export function parseMediaType(header = ''): MediaType {
  try {
    const { essence, params } = new MIMEType(header);
    return { essence, boundary: params.get('boundary') ?? '' };
  } catch {
    return { essence: '', boundary: '' };
  }
}

/** Servers label DICOM files loosely, so only what is plainly something else is turned away. */
export const mayBeDicom = ({ essence }: MediaType): boolean =>
  !/^(text|image|video|multipart)\/|json|xml/.test(essence);

/** Typically a sign-in page, served with a status of success. */
export function unexpectedType({ essence }: MediaType, wanted: string): PeerError {
  const found = essence === 'text/html' ? 'a web page' : printable(essence) || 'something unlabelled';
  return new PeerError(
    `It answered with ${found} in place of ${wanted}. Check the address and the credentials.`,
    false,
  );
}
