import type { DataSet } from '../../dicom/data-set';
import { tagOf, type Keyword, type Tag } from '../../dicom/dictionary';
import type { Edit } from '../../dicom/rewrite';
import type { Attributes } from '../../dicom/write-data-set';
import { codeSequence, dcm } from '../../objects/sr/code';
import { contentItem, textValue } from '../../objects/sr/write';

const NOTE = 'Removed by de-identification';
const KEY_OBJECTS = '1.2.840.10008.5.1.4.1.1.88.59';

/** What stands for an original UID, or for the name of a layer, elsewhere in the copy. */
export interface Remap {
  uid(uid: string): string;
  layer(name: string): string;
}
type Replacement = [Keyword, Edit][];

function reference(item: DataSet, remap: Remap): Attributes {
  const frames = item.numbers('ReferencedFrameNumber').filter(Number.isInteger);
  const state = item.item('ReferencedSOPSequence');
  return {
    ReferencedSOPClassUID: { value: item.string('ReferencedSOPClassUID'), copied: true },
    ReferencedSOPInstanceUID: { value: remap.uid(item.string('ReferencedSOPInstanceUID')), copied: true },
    ReferencedFrameNumber: frames.length > 0 ? frames : undefined,
    ReferencedSOPSequence: state && [reference(state, remap)],
  };
}

function referencesIn(parent: DataSet, remap: Remap): Attributes[] {
  return parent.items('ContentSequence').flatMap((item) => {
    const [type, target] = [item.string('ValueType'), item.item('ReferencedSOPSequence')];
    const own =
      target && ['IMAGE', 'COMPOSITE', 'WAVEFORM'].includes(type)
        ? [
            contentItem('CONTAINS', undefined, {
              ValueType: type,
              ReferencedSOPSequence: [reference(target, remap)],
            }),
          ]
        : [];
    return [...own, ...referencesIn(item, remap)];
  });
}

/** A document keeps its title and the objects that it refers to, and says nothing else. */
function report(dataSet: DataSet, remap: Remap): Replacement {
  const selects = dataSet.string('SOPClassUID') === KEY_OBJECTS;
  const concept = selects ? dcm('113012', 'Key Object Description') : dcm('121106', 'Comment');
  const references = new Map(referencesIn(dataSet, remap).map((item) => [JSON.stringify(item), item]));
  // Best In Set and the rejections say what they mean by a modifier from the standard's own codes.
  const modifiers = dataSet.items('ContentSequence').flatMap((item) => {
    const code = item.item('ConceptCodeSequence');
    const modifies = selects && item.item('ConceptNameCodeSequence')?.string('CodeValue') === '113011';
    if (
      !modifies ||
      code?.string('CodingSchemeDesignator') !== 'DCM' ||
      !/^\d{6}$/.test(code.string('CodeValue'))
    )
      return [];
    const value = {
      ValueType: 'CODE',
      ConceptCodeSequence: codeSequence(
        dcm(code.string('CodeValue'), code.string('CodeMeaning').slice(0, 64)),
      ),
    };
    return [contentItem('HAS CONCEPT MOD', dcm('113011', 'Document Title Modifier'), value)];
  });
  const content = [...modifiers, contentItem('CONTAINS', concept, textValue(NOTE)), ...references.values()];
  return [
    ['ContentSequence', { set: content }],
    ...(selects ? [] : [['ContentTemplateSequence', { remove: true }] as Replacement[0]]),
  ];
}

function annotations(dataSet: DataSet, remap: Remap): Replacement {
  const text = {
    UnformattedTextValue: NOTE,
    AnchorPointAnnotationUnits: 'DISPLAY',
    AnchorPoint: [0.02, 0.9],
    AnchorPointVisibility: 'N',
  };
  const layer = remap.layer(dataSet.item('GraphicLayerSequence')?.string('GraphicLayer') ?? '');
  return [
    [
      'GraphicAnnotationSequence',
      { set: [{ GraphicLayer: { value: layer, copied: true }, TextObjectSequence: [text] }] },
    ],
  ];
}

function onePagePdf(): string {
  const stream = `BT /F 14 Tf 60 780 Td (${NOTE}) Tj ET`;
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>',
    `<</Length ${stream.length}>>\nstream\n${stream}\nendstream`,
  ];
  let [body, offsets] = ['%PDF-1.4\n', ''];
  objects.forEach((object, i) => {
    offsets += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${i + 1} 0 obj\n${object}\nendobj\n`;
  });
  return `${body}xref\n0 5\n0000000000 65535 f \n${offsets}trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`;
}

function document(dataSet: DataSet): Replacement {
  const type = dataSet.string('MIMETypeOfEncapsulatedDocument');
  const text = /pdf/i.test(type)
    ? onePagePdf()
    : /xml/i.test(type)
      ? '<ClinicalDocument xmlns="urn:hl7-org:v3"/>'
      : `# ${NOTE}\n`;
  const bytes = new TextEncoder().encode(text);
  return [
    ['EncapsulatedDocument', { set: { vr: 'OB', value: bytes } }],
    ['EncapsulatedDocumentLength', { set: bytes.length }],
    // A title is often the name of the file that was attached, and the identifier leads to the original.
    ['DocumentTitle', { set: '' }],
    ['HL7InstanceIdentifier', dataSet.has('HL7InstanceIdentifier') ? { set: '2.25.0' } : { remove: true }],
  ];
}

/** What stands in for an object's content, by the top-level attribute that holds it. */
export const dummyContents: ReadonlyMap<Tag, (dataSet: DataSet, remap: Remap) => Replacement> = new Map([
  [tagOf('ContentSequence'), report],
  [tagOf('GraphicAnnotationSequence'), annotations],
  [tagOf('EncapsulatedDocument'), document],
]);
