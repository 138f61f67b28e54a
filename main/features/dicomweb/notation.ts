import { isPrivate, isPrivateCreator, lookUp } from '#app/dicom/dictionary';
import { hexOfTag, type Attribute } from './attributes';

export type Notation = 'json' | 'xml';

const NAME_GROUPS = ['Alphabetic', 'Ideographic', 'Phonetic'];
const NAME_PARTS = ['FamilyName', 'GivenName', 'MiddleName', 'NamePrefix', 'NameSuffix'];
const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?$/;

/** The pieces that are not empty, each with its name. */
const named = (names: string[], text: string, separator: string): [string, string][] =>
  text.split(separator).flatMap((piece, i) => (piece && names[i] ? [[names[i], piece]] : []));

function jsonValue(value: string | number, { vr }: Attribute): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (value === '') return null;
  if (vr === 'PN') return Object.fromEntries(named(NAME_GROUPS, value, '='));
  const isNumeric = vr === 'DS' || vr === 'IS' || vr === 'US';
  // Devices in some locales write a decimal comma. What is no number at all stays as it was written.
  const number = isNumeric && DECIMAL.test(value) ? Number(value.replace(',', '.')) : NaN;
  return Number.isFinite(number) ? number : value;
}

/** PS3.18 F.2. It is put together as text, since an object would put tags that look like integers first. */
function toJson(attributes: Attribute[]): string {
  const members = attributes.map((attribute) => {
    const { tag, vr, values, items, inline, uri } = attribute;
    let content = '';
    if (items?.length) content = `,"Value":[${items.map(toJson).join()}]`;
    else if (values?.length)
      content = `,"Value":${JSON.stringify(values.map((one) => jsonValue(one, attribute)))}`;
    else if (inline) content = `,"InlineBinary":"${inline}"`;
    else if (uri) content = `,"BulkDataURI":${JSON.stringify(uri)}`;
    return `"${hexOfTag(tag)}":{"vr":"${vr}"${content}}`;
  });
  return `{${members.join()}}`;
}

/** XML 1.0 has no way to write most control codes. */
const escaped = (text: string | number): string =>
  String(text)
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"\r]/g, (character) => `&#${character.charCodeAt(0)};`);

const element = (name: string, content: string, attributes = ''): string =>
  `<${name}${attributes}>${content}</${name}>`;

const xmlName = (name: string): string =>
  named(NAME_GROUPS, name, '=')
    .map(([group, text]) =>
      element(
        group,
        named(NAME_PARTS, text, '^')
          .map(([part, word]) => element(part, escaped(word)))
          .join(''),
      ),
    )
    .join('');

function xmlContent({ vr, values = [], items, inline, uri }: Attribute): string {
  const numbered = (name: string, contents: string[]): string =>
    contents.map((content, i) => element(name, content, ` number="${i + 1}"`)).join('');
  if (items) return numbered('Item', items.map(xmlAttributes));
  if (inline) return element('InlineBinary', inline);
  if (uri) return `<BulkData uri="${escaped(uri)}"/>`;
  return vr === 'PN'
    ? numbered('PersonName', values.map(String).map(xmlName))
    : numbered('Value', values.map(escaped));
}

/** PS3.19 A.1.5. A private tag is given without its block, and with its creator. */
function xmlAttributes(attributes: Attribute[]): string {
  const creators = new Map(
    attributes.filter(({ tag }) => isPrivateCreator(tag)).map(({ tag, values }) => [tag, values?.[0]]),
  );
  return attributes
    .map((attribute) => {
      const { tag, vr } = attribute;
      const block = (tag >>> 8) & 0xff;
      const creator = isPrivate(tag) ? creators.get(tag - (tag & 0xffff) + block) : undefined;
      const keyword = lookUp(tag)?.keyword;
      const name = creator
        ? ` tag="${hexOfTag(tag - block * 256)}" privateCreator="${escaped(creator)}"`
        : ` tag="${hexOfTag(tag)}"${keyword ? ` keyword="${keyword}"` : ''}`;
      return element('DicomAttribute', xmlContent(attribute), `${name} vr="${vr}"`);
    })
    .join('');
}

export function written(attributes: Attribute[], notation: Notation): string {
  if (notation === 'json') return toJson(attributes);
  const names = ' xmlns="http://dicom.nema.org/PS3.19/models/NativeDICOM" xml:space="preserve"';
  return `<?xml version="1.0" encoding="UTF-8"?>${element('NativeDicomModel', xmlAttributes(attributes), names)}`;
}
