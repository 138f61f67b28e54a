import type { ActionName, Blackout, Deidentification, Profile } from '../../contract/deidentify/profiles';
import type { DataSet, Element } from '../../dicom/data-set';
import { isKeyword, nameOf, standardVr, tagOf, type Keyword, type Tag } from '../../dicom/dictionary';
import type { Edit, Edits } from '../../dicom/rewrite';
import { isImage } from '../../imaging/layout';
import { textLayoutKeyOf, riskCode, riskOf, type Risk, type Mark } from '../../objects/identifying';
import { codeSequence, dcm, local } from '../../objects/sr/code';
import { profileForbids, stockAction } from './actions';
import { dummyContents, type Remap } from './contents';
import { mosaicEdits } from './mosaic';
import { isFreeText, isLink } from './unlisted';
import { dummyOf, emptyOf, remapText, remapUid, shiftDate, type Hash, type Pseudonym } from './values';

export interface Plan {
  edits: Edits;
  /** To be blacked out on every frame. */
  rectangles: Blackout['rectangles'];
  risk: Risk | undefined;
  /** Set where PatientIdentityRemoved will say NO. */
  mark: Mark | undefined;
}

const REMOVE: Edit = { remove: true };
const BITMAP_SHUTTER: Keyword[] = [
  'ShutterShape',
  'ShutterOverlayGroup',
  'ShutterPresentationValue',
  'ShutterPresentationColorCIELabValue',
];

class Planner {
  /** An override has kept something that the profile would have removed. */
  short = false;
  private readonly overrides;
  private readonly remap: Remap = {
    uid: (uid) => (this.profile.keepUids ? uid : remapUid(uid, this.hash)),
    layer: (name) =>
      this.overrides.get(tagOf('GraphicLayer'))?.action === 'keep' ? name : remapText(name, this.hash),
  };

  constructor(
    private readonly profile: Profile,
    private readonly hash: Hash,
    private readonly days: number,
  ) {
    this.overrides = new Map(profile.overrides.map((one) => [parseInt(one.tag, 16), one]));
  }

  /** `blank` is for the inside of a sequence that must stay but may say nothing. */
  editsOf(dataSet: DataSet, blank = false): Map<Tag, Edit> {
    const edits = new Map<Tag, Edit>();
    const replaced: [Keyword, Edit][] = [];
    for (const element of dataSet.elements) {
      const { tag } = element;
      // Of a repeated attribute only the first is read, so only the first may stay.
      if (element !== dataSet.element(tag)) {
        const first = dataSet.element(tag)!;
        if (!edits.has(tag))
          edits.set(
            tag,
            first.items
              ? { items: [] }
              : first.fragments
                ? REMOVE
                : { set: { vr: first.vr, value: dataSet.bytes(tag)! } },
          );
        continue;
      }
      const action = this.actionOn(dataSet, element, blank);
      const content = action === 'dummy' && !dataSet.parent && element.length > 0 && dummyContents.get(tag);
      if (content) replaced.push(...content(dataSet, this.remap));
      const edit = content ? undefined : this.editOf(dataSet, element, action, blank);
      if (edit) edits.set(tag, edit);
    }
    for (const [keyword, edit] of replaced) edits.set(tagOf(keyword), edit);
    return edits;
  }

  private actionOn(dataSet: DataSet, element: Element, blank: boolean): ActionName {
    const stock = stockAction(dataSet, element, this.profile);
    const chosen = this.overrides.get(element.tag)?.action;
    if (chosen === 'keep' && stock !== 'keep' && element.length > 0 && profileForbids(element.tag))
      this.short = true;
    if (chosen === 'shift' && stock !== 'shift' && stock !== 'keep') this.short = true;
    return chosen ?? (blank && stock === 'keep' && isFreeText(element.vr) ? 'dummy' : stock);
  }

  private editOf(dataSet: DataSet, element: Element, action: ActionName, blank: boolean): Edit | undefined {
    const { tag, vr, items, length } = element;
    if (action === 'remove') return REMOVE;
    if (action === 'value') return { set: { vr, value: this.overrides.get(tag)!.value ?? '' } };
    if (length === 0) return undefined;
    if (action === 'empty') return { set: emptyOf({ vr: items ? 'SQ' : vr }) };
    if (items) {
      const inside = items.map((item) => this.editsOf(item, blank || action === 'dummy'));
      return inside.some(({ size }) => size > 0) ? { items: inside } : undefined;
    }
    // Whatever stands in place of a sequence's items cannot be cleaned as they would be.
    if (standardVr(tag) === 'SQ') return { set: emptyOf({ vr: 'SQ' }) };
    if (action === 'keep') return undefined;
    if (action === 'shift') {
      const dates = dataSet
        .strings(tag)
        .map((text) => (vr === 'DA' || vr === 'DT' ? shiftDate(text, vr, this.days) : undefined));
      if (dates.every((date) => date !== undefined))
        return { set: { vr, value: dates.join('\\'), copied: true } };
      const otherwise = stockAction(dataSet, element, this.profile, false);
      return this.editOf(dataSet, element, otherwise === 'keep' ? 'dummy' : otherwise, blank);
    }
    if (action === 'dummy' && isLink(tag)) return { set: remapText(dataSet.string(tag), this.hash) };
    if (vr !== 'UI' && action !== 'remap') return { set: dummyOf(element) };
    return {
      set: {
        vr: 'UI',
        value: dataSet
          .strings(tag)
          .map((uid) => remapUid(uid, this.hash))
          .join('\\'),
        copied: true,
      },
    };
  }
}

function methodCodes(
  { dates, keepPatientCharacteristics, keepDeviceIdentity, keepUids, privates }: Profile,
  basic: boolean,
  cleaned: boolean,
  remaining: Risk | undefined,
): Edit {
  const codes = [
    basic
      ? dcm('113100', 'Basic Application Confidentiality Profile')
      : local('PARTIAL', 'Less than the Basic Application Confidentiality Profile'),
    cleaned && dcm('113101', 'Clean Pixel Data Option'),
    dates === 'keep' && dcm('113106', 'Retain Longitudinal Temporal Information Full Dates Option'),
    dates === 'shift' && dcm('113107', 'Retain Longitudinal Temporal Information Modified Dates Option'),
    keepPatientCharacteristics && dcm('113108', 'Retain Patient Characteristics Option'),
    keepDeviceIdentity && dcm('113109', 'Retain Device Identity Option'),
    keepUids && dcm('113110', 'Retain UIDs Option'),
    privates === 'safe' && dcm('113111', 'Retain Safe Private Option'),
    remaining && riskCode(remaining),
  ];
  return { set: codes.flatMap((code) => (code ? codeSequence(code) : [])) };
}

/** Says what is wrong with a profile's overrides, if anything, in a sentence. */
export function faultOf({ overrides }: Profile): string | undefined {
  const needed = (
    [
      'SOPClassUID',
      'SOPInstanceUID',
      'SeriesInstanceUID',
      'StudyInstanceUID',
      'SpecificCharacterSet',
    ] as const
  ).map(tagOf);
  const harmful = overrides.find(
    ({ tag, action }) =>
      needed.includes(parseInt(tag, 16)) &&
      action !== 'keep' &&
      (action !== 'remap' || !/Instance/.test(nameOf(parseInt(tag, 16)))),
  );
  return (
    harmful &&
    `No object can be read with the action "${harmful.action}" on ${nameOf(parseInt(harmful.tag, 16))}.`
  );
}

/** How one object is de-identified. `hash` must be the same for all that belong together. */
export function planDeidentification(
  dataSet: DataSet,
  profile: Profile,
  job: Omit<Deidentification, 'profile'>,
  hash: Hash,
  pseudonym: Pseudonym,
): Plan {
  const fault = faultOf(profile);
  if (fault) throw new Error(fault);
  const planner = new Planner(profile, hash, job.shiftDays ?? pseudonym.shiftDays);
  const edits = planner.editsOf(dataSet);
  const overridden = new Set(profile.overrides.map(({ tag }) => parseInt(tag, 16)));
  const set = (keyword: Keyword, edit: Edit): void => void edits.set(tagOf(keyword), edit);
  if (!overridden.has(tagOf('PatientName'))) set('PatientName', { set: `Anonymous^${pseudonym.id}` });
  if (!overridden.has(tagOf('PatientID'))) set('PatientID', { set: pseudonym.id });
  for (const [keyword, value] of Object.entries(job.values))
    if (value && isKeyword(keyword)) set(keyword, { set: value });
  // These are invalid without the attributes that were removed.
  if (dataSet.string('ShutterShape') === 'BITMAP') for (const keyword of BITMAP_SHUTTER) set(keyword, REMOVE);
  if (edits.has(tagOf('ResponsiblePerson'))) set('ResponsiblePersonRole', REMOVE);

  const ofMosaic =
    profile.privates === 'keep' ? new Map<Tag, Edit>() : mosaicEdits(dataSet, edits, overridden);
  for (const [tag, edit] of ofMosaic) edits.set(tag, edit);
  const privates = ofMosaic.size > 0 ? 'safe' : profile.privates;

  const risk = riskOf(dataSet);
  const likeness = textLayoutKeyOf(dataSet);
  const rectangles = isImage(dataSet)
    ? job.blackouts.filter((one) => one.likeness === likeness).flatMap((one) => one.rectangles)
    : [];
  const contentGone = !profile.overrides.some(
    ({ tag, action }) =>
      action === 'keep' && dummyContents.has(parseInt(tag, 16)) && dataSet.has(parseInt(tag, 16)),
  );
  const atRisk = risk !== undefined && !(['document', 'report'].includes(risk) && contentGone);
  const cleaned = rectangles.length > 0;
  const removed = !atRisk || cleaned || job.reviewed.includes(risk);
  const stillShows = (risk === 'burned-in' && !cleaned) || risk === 'audio';
  const basic = removed && !stillShows && !planner.short && profile.privates !== 'keep';
  const identityKept = (['PatientName', 'PatientID'] as const).some(
    (key) => dataSet.has(key) && !edits.has(tagOf(key)),
  );
  if (cleaned) set('BurnedInAnnotation', { set: 'NO' });
  set('PatientIdentityRemoved', { set: removed && !identityKept ? 'YES' : 'NO' });
  set('DeidentificationMethod', { set: profile.name });
  set(
    'DeidentificationMethodCodeSequence',
    methodCodes({ ...profile, privates }, basic, cleaned, removed ? undefined : risk),
  );
  // Dates that an earlier de-identification has moved are not made true by keeping them.
  const earlier = dataSet.string('LongitudinalTemporalInformationModified');
  const temporal = {
    keep: earlier === 'MODIFIED' ? earlier : 'UNMODIFIED',
    shift: 'MODIFIED',
    remove: 'REMOVED',
  }[profile.dates];
  set('LongitudinalTemporalInformationModified', { set: earlier === 'REMOVED' ? earlier : temporal });
  return { edits, rectangles, risk, mark: removed ? (identityKept ? 'other' : undefined) : risk };
}
