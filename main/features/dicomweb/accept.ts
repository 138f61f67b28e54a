import { HttpError } from './reply';

/** One entry of an Accept header. */
export interface MediaRange {
  isMultipart: boolean;
  /** Of the response, or of its parts. It may have wildcards, and is empty where multipart names none. */
  type: string;
  /** A UID or `*`. */
  syntaxUid: string | undefined;
}

const ANYTHING: MediaRange = { isMultipart: false, type: '*/*', syntaxUid: undefined };

/** Before 2018 or so, some types had other names. */
const currentName = (type: string): string =>
  type
    .toLowerCase()
    .replace(/^image\/(x-|dicom\+(?=jp))/, 'image/')
    .replace('image/jpeg-ls', 'image/jls');

/** The best first. Clients leave `type=application/dicom` unquoted, or put the syntax inside its quotes, so quotes count for nothing. */
export function parseAccept(header: string | undefined): MediaRange[] {
  if (!header?.trim()) return [ANYTHING];
  return header
    .replaceAll('"', '')
    .split(',')
    .map((entry) => {
      const [essence = '', ...rest] = entry.split(';').map((text) => text.trim());
      const value = (name: string): string | undefined =>
        rest.find((text) => text.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
      const isMultipart = /^multipart\/(related|\*)$/i.test(essence);
      const type = currentName(isMultipart ? (value('type') ?? '') : essence);
      return {
        range: { isMultipart, type, syntaxUid: value('transfer-syntax') },
        q: Number(value('q') ?? 1),
      };
    })
    .filter(({ q }) => q > 0)
    .sort((a, b) => b.q - a.q)
    .map(({ range }) => range);
}

export const takesType = ({ type: wanted }: MediaRange, type: string): boolean =>
  ['', '*/*', type, `${type.split('/')[0]}/*`].includes(wanted);

export const takesMultipart = ({ isMultipart, type }: MediaRange): boolean => isMultipart || type === '*/*';

export const notAcceptable = (offered: string): HttpError =>
  new HttpError(406, `The request accepts nothing that can be given. Ask for ${offered}.`);
