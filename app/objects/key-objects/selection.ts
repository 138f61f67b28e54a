import { z } from 'zod';
import type { DataSet } from '../../dicom/data-set';
import { privateBlock, readPrivate } from '../../dicom/private-block';
import type { Attributes } from '../../dicom/write-data-set';
import { codeSequence, dcm, sameCode, type Code } from '../sr/code';
import { readReport, type Reference } from '../sr/read';
import { hierarchy, readHierarchy, type Evidence } from '../sr/references';
import {
  CONTAINER,
  cleanText,
  codeValue,
  contentItem,
  documentModules,
  imageValue,
  languageAndObserver,
  template,
  textValue,
  type DocumentContext,
} from '../sr/write';
import { BEST_IN_SET, OF_INTEREST } from './titles';

export const KEY_OBJECT_SELECTION = '1.2.840.10008.5.1.4.1.1.88.59';
const MODIFIER = dcm('113011', 'Document Title Modifier');
const DESCRIPTION = dcm('113012', 'Key Object Description');

interface Heading {
  title: Code;
  modifier?: Code | undefined;
  description: string;
  /** The UIDs of the documents that this one replaces. */
  supersedes: string[];
}

export interface NewSelection extends Heading {
  images: readonly Evidence[];
}

export interface Selection extends Heading {
  references: Reference[];
  /** Its own UID and those of its copies in other studies. */
  copies: string[];
}

export function readSelection(dataSet: DataSet): Selection {
  const { root } = readReport(dataSet);
  return {
    title: root.name ?? OF_INTEREST,
    modifier: root.children.find(({ name }) => sameCode(name, MODIFIER))?.code,
    description: root.children.find(({ name }) => sameCode(name, DESCRIPTION))?.text ?? '',
    references: root.children.flatMap(({ reference }) => reference ?? []),
    supersedes: readPrivate(dataSet, 'supersedes', z.array(z.string())) ?? [],
    copies: [
      dataSet.string('SOPInstanceUID'),
      ...readHierarchy(dataSet.items('IdenticalDocumentsSequence')).map(({ uid }) => uid),
    ],
  };
}

/** TID 2010. One copy for each home, which is an object of a study that the selection touches. */
export function writeSelection(
  { title, modifier, description, images, supersedes }: NewSelection,
  homes: readonly { source: DataSet; destination: DocumentContext }[],
): Attributes[] {
  if (images.length === 0) throw new Error('A selection needs at least one image.');
  if (sameCode(title, BEST_IN_SET) && !modifier) throw new Error('Best In Set must say which set.');
  const copies = homes.map(({ source, destination }) => {
    const object = { sopClassUid: KEY_OBJECT_SELECTION, modality: 'KO', seriesDescription: title.meaning };
    const attributes = documentModules(source, object, destination);
    const identity: Evidence = {
      studyUid: source.string('StudyInstanceUID'),
      seriesUid: attributes.SeriesInstanceUID as string,
      sopClassUid: KEY_OBJECT_SELECTION,
      uid: attributes.SOPInstanceUID as string,
    };
    return { attributes, identity };
  });
  const { authorship } = homes[0]!.destination;
  const content = [
    ...(modifier ? [contentItem('HAS CONCEPT MOD', MODIFIER, codeValue(modifier))] : []),
    ...languageAndObserver(authorship),
    ...(cleanText(description) ? [contentItem('CONTAINS', DESCRIPTION, textValue(description))] : []),
    ...images.map((image) => contentItem('CONTAINS', undefined, imageValue(image))),
  ];
  return copies.map((copy) => ({
    ...copy.attributes,
    ...CONTAINER,
    ConceptNameCodeSequence: codeSequence(title),
    ContentTemplateSequence: template('2010'),
    CurrentRequestedProcedureEvidenceSequence: hierarchy(images),
    IdenticalDocumentsSequence: hierarchy(
      copies.filter((other) => other !== copy).map(({ identity }) => identity),
    ),
    ContentSequence: content,
    ...(supersedes.length > 0 ? privateBlock({ supersedes }) : {}),
  }));
}
