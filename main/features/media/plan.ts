import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  MEGABYTE,
  usedBytes,
  type ExportOptions,
  type ExportPlan,
  type MediaNotice,
  type MediaSettings,
  type Medium,
  type PlannedDisc,
  type PlannedStudy,
} from '#app/contract/media/export';
import { MAX_FILE_BYTES } from '#app/discs/iso-layout';
import { labelLines, numberedVolumeName, proposeVolumeName } from '#app/features/media/label';
import { Patients } from '#app/features/media/patients';
import { profileFor } from '#app/features/media/profiles';
import { sizeOf, span } from '#app/features/media/spanning';
import { warningFor } from '#app/objects/identifying';
import { burner } from '#native/burn/system-burner';
import { counted } from '#app/base/counted';
import { syntaxName } from '../../codecs/transcode/targets';
import type { NewItem } from '../../jobs/work';
import { Costs } from './costs';
import type { Survey, Surveyed } from './survey';
import { isAtRoot, isMounted, type TargetState } from './target-state';

export interface Planning {
  items: readonly NewItem[];
  survey: Survey;
  options: ExportOptions;
  settings: MediaSettings;
  targetState: TargetState;
  /** Destinations that unfinished jobs will write to. */
  promised: ReadonlySet<string>;
}

interface Filled extends Pick<PlannedDisc, 'number' | 'of' | 'medium'> {
  capacity: number;
  objects: Surveyed[];
}

const megabytes = (bytes: number): string => `${Math.ceil(bytes / MEGABYTE).toLocaleString('en')} MB`;

class Planner {
  readonly notices: MediaNotice[] = [];
  private readonly costs: Costs;
  private readonly patients = new Patients();
  private readonly present: Set<string>;

  constructor(private readonly input: Planning) {
    const { options, settings, targetState } = input;
    this.costs = new Costs(options.syntax ?? settings.syntax, options.extras ?? settings.extras, targetState);
    this.present = new Set(targetState.existing?.objects.map(({ uid }) => uid));
  }

  private note(kind: MediaNotice['kind'], message: string, blocking = false): void {
    if (!this.notices.some((one) => one.message === message)) this.notices.push({ kind, message, blocking });
  }

  private isNew = ({ uid }: Surveyed): boolean => !this.present.has(uid);

  /** The objects of each patient, unless they may be mixed. Those of no patient go with the first. */
  private groups(): Surveyed[][] {
    const { survey, options, targetState, settings } = this.input;
    const numbers = new Map(
      survey.objects.map(({ heading }) => [
        heading,
        heading ? this.patients.numberOf(heading, heading.uid) : 0,
      ]),
    );
    const chosen = this.patients.count;
    const studies = new Set(survey.objects.map(({ studyUid }) => studyUid));
    const generated = new RegExp(`^${settings.missingPatientIdPrefix}\\d+$`);
    for (const { person, studyUid } of targetState.existing?.objects ?? []) {
      const unnamed =
        generated.test(person.patientId) && survey.objects.some(({ heading }) => heading?.patientId === '');
      if (studyUid && !(unnamed && studies.has(studyUid)))
        this.patients.numberOf(unnamed ? { ...person, patientId: '' } : person, studyUid);
    }
    const { count } = this.patients;
    const { target, mixPatients } = options;
    const single = !!targetState.existing || isAtRoot(target);
    if (count > 1 && mixPatients) this.note('mixed-patients', `${count} patients will share one file-set.`);
    else if (count > 1 && single)
      this.note(
        'mixed-patients',
        `The file-set would hold ${count} patients. Confirm that they may be mixed, or choose another place.`,
        true,
      );
    else if (chosen > 1)
      this.note('several-patients', `There are ${chosen} patients, and each is written apart.`);
    if (mixPatients || single) return [survey.objects];
    return [...Map.groupBy(survey.objects, ({ heading }) => numbers.get(heading)).values()];
  }

  private capacityOf(medium: Medium | null): number {
    const { options, settings, targetState } = this.input;
    const { target, capacityMegabytes } = options;
    if (target.kind === 'drive' && targetState.freeBytes !== null)
      return Math.min(
        targetState.usedBytes + targetState.freeBytes,
        (capacityMegabytes ?? Infinity) * MEGABYTE,
      );
    return Math.floor((capacityMegabytes ?? (medium ? settings[`${medium}Megabytes`] : Infinity)) * MEGABYTE);
  }

  private mediumFor(objects: Surveyed[], costs = this.costs): Medium | null {
    const { options, settings, targetState } = this.input;
    const { target, medium, capacityMegabytes } = options;
    if (target.kind !== 'drive' && target.kind !== 'iso') return null;
    if (targetState.medium) return targetState.medium;
    if (medium !== 'auto') return medium;
    const sizes = costs.sizes(settings.cdMegabytes * MEGABYTE);
    const fits =
      (capacityMegabytes ?? Infinity) <= settings.cdMegabytes || sizeOf(objects, sizes) <= sizes.room;
    return fits ? 'cd' : 'dvd';
  }

  private fill(objects: Surveyed[]): Filled[] {
    const { targetState, options, items } = this.input;
    const { target } = options;
    const fresh = objects.filter(this.isNew);
    const medium = this.mediumFor(fresh);
    const capacity = this.capacityOf(medium);
    const sizes = this.costs.sizes(capacity);
    const limit = medium || target.kind === 'usb' ? MAX_FILE_BYTES : Infinity;
    const large = fresh.filter(
      (one) => sizeOf([one], sizes) > sizes.room || this.costs.fileBytes(one) > limit,
    );
    if (large[0]) {
      const bytes = this.costs.fileBytes(large[0]);
      const why =
        bytes > limit
          ? 'and no file there may reach 4 GiB'
          : `and with the DICOMDIR and extras does not fit in ${megabytes(capacity)}`;
      const more =
        large.length > 1 ? ` ${counted(large.length - 1, 'more object')} will not fit either.` : '';
      this.note('too-big', `${items[large[0].index]!.label} takes ${megabytes(bytes)}, ${why}.${more}`, true);
    }
    const single = !!targetState.existing || isAtRoot(target);
    if (single && !large[0] && sizeOf(fresh, sizes) > sizes.room)
      this.note(
        'too-big',
        `The file-set would outgrow ${megabytes(capacity)}, and this one cannot span.`,
        true,
      );
    const parts = single || large[0] ? [objects] : span(objects, sizes);
    if (parts.length > 1)
      this.note(
        'spanning',
        `It spans ${parts.length} ${medium ? `${medium.toUpperCase()}s` : 'parts'}, each with its own DICOMDIR.`,
      );
    if (medium && !targetState.existing) this.noteViewer(fresh, medium, parts.length);
    return parts.map((part, i) => ({ number: i + 1, of: parts.length, medium, capacity, objects: part }));
  }

  /** The viewer holds every frame a second time, which may be all that calls for a DVD or a further disc. */
  private noteViewer(objects: Surveyed[], medium: Medium, discs: number): void {
    const { options, settings, targetState } = this.input;
    const extras = options.extras ?? settings.extras;
    if (!extras.includes('viewer')) return;
    const costs = new Costs(
      options.syntax ?? settings.syntax,
      extras.filter((name) => name !== 'viewer'),
      targetState,
    );
    const smallest = this.mediumFor(objects, costs)!;
    const sizes = costs.sizes(this.capacityOf(smallest));
    if ((discs > 1 || smallest !== medium) && sizeOf(objects, sizes) <= sizes.room)
      this.note('viewer-size', `Without the viewer, it would fit on one ${smallest.toUpperCase()}.`);
  }

  private studiesOf(objects: Surveyed[]): PlannedStudy[] {
    const studies = Map.groupBy(
      objects.filter(({ heading }) => heading),
      ({ studyUid }) => studyUid,
    );
    return [...studies.values()].map((members) => ({
      ...members[0]!.heading!,
      institution: members.find(({ heading }) => heading!.institution)?.heading!.institution ?? '',
      modalities: [...new Set(members.map(({ modality }) => modality))].filter(Boolean),
      objects: members.length,
      bytes: members.reduce((sum, one) => sum + this.costs.fileBytes(one), 0),
    }));
  }

  private profileOf({ medium, objects }: Filled): string {
    const { options, targetState } = this.input;
    const { target } = options;
    const kind = isMounted(target) ? target.kind : medium;
    if (!kind) return '';
    const old = targetState.existing?.objects.map(({ record }) => record) ?? [];
    const syntaxes = [
      ...new Set(
        [...old, ...objects.map((one) => this.costs.onDisc(one))].map((one) => one.transferSyntaxUid),
      ),
    ];
    const profile = profileFor(kind, syntaxes);
    if (!profile) {
      const names = syntaxes
        .filter((uid) => !profileFor('cd', [uid]))
        .map(syntaxName)
        .join('; ');
      this.note(
        'outside-profile',
        `Files kept as stored (${names}) put it outside the ${kind.toUpperCase()} profiles. Some viewers may not read them.`,
      );
    }
    return target.kind === 'iso' || (target.kind === 'usb' && target.place === 'subfolder') ? '' : profile;
  }

  private destinationOf(volumeName: string, suffix: string, taken: Set<string>): string {
    const { target } = this.input.options;
    if (target.kind === 'drive') return target.drive;
    const path = resolve(target.path);
    if (isMounted(target) || (target.kind === 'folder' && target.inside && suffix)) {
      if (isAtRoot(target)) return path;
      let folder = join(path, volumeName);
      for (let n = 2; existsSync(folder) || taken.has(folder); n++) folder = join(path, `${volumeName}_${n}`);
      taken.add(folder);
      return folder;
    }
    const named = target.kind === 'folder' ? path + suffix : path.replace(/(\.(iso|zip))?$/i, `${suffix}$1`);
    const mayExist = target.kind === 'folder' ? !suffix : target.overwrite;
    if (!mayExist && (existsSync(named) || taken.has(named)))
      this.note('target', `${named} already exists.`, true);
    return named;
  }

  private noteInput(): void {
    const { survey, items, targetState, options, settings } = this.input;
    const { target } = options;
    if (targetState.fault) this.note('target', targetState.fault, true);
    const [failure] = survey.failures;
    const empty = survey.objects.length === 0;
    if (failure)
      this.note(
        'unreadable',
        `${counted(survey.failures.size, 'object')} cannot be written. ${items[failure[0]]!.label}: ${failure[1]}`,
        empty,
      );
    if (survey.excluded > 0)
      this.note('excluded', `De-identification leaves out ${counted(survey.excluded, 'object')}.`, empty);
    const marks = survey.objects.flatMap(({ mark }) => mark ?? []);
    if (marks.length > 0) this.note('identifying', warningFor(marks));
    if (target.kind === 'usb' && target.place === 'subfolder')
      this.note(
        'usb-subfolder',
        'It goes into a new folder. Only a single file-set at the root of the drive meets the USB profiles.',
      );
    if (!targetState.existing) return;
    const stale = (options.extras ?? settings.extras).includes('viewer')
      ? ''
      : ' A viewer that is there will not show the new ones.';
    this.note(
      'appending',
      `It is added to a file-set of ${counted(targetState.existing.objects.length, 'object')}.${stale}`,
    );
    const again = survey.objects.filter((one) => !this.isNew(one)).length;
    if (again > 0)
      this.note(
        'already-there',
        `It already holds ${counted(again, 'object')} of those chosen, and these are compared and left as they are.`,
      );
  }

  plan(): { plan: ExportPlan; contents: Surveyed[][] } {
    const { options, settings, targetState, survey, promised } = this.input;
    this.noteInput();
    const filled = this.groups().flatMap((group) => (group.length > 0 ? this.fill(group) : []));
    const taken = new Set(promised);
    const discs = filled.map((disc, i): PlannedDisc => {
      const { number, of, medium, capacity, objects } = disc;
      const studies = this.studiesOf(objects);
      const name =
        options.volumeName ??
        (targetState.existing?.id.toUpperCase().replace(/\W/g, '_').slice(0, 16) ||
          proposeVolumeName(studies));
      const longest = options.target.kind === 'drive' ? burner.longestVolumeName : undefined;
      const volumeName = numberedVolumeName(name, of > 1 ? number : undefined, longest);
      const room =
        isMounted(options.target) && targetState.freeBytes !== null
          ? targetState.usedBytes + targetState.freeBytes
          : Infinity;
      const destination = this.destinationOf(volumeName, filled.length > 1 ? `-${i + 1}` : '', taken);
      const replaces =
        'overwrite' in options.target && (existsSync(destination) || promised.has(destination));
      return {
        number,
        of,
        volumeName,
        medium,
        profile: this.profileOf(disc),
        destination,
        ...(replaces && { replaces }),
        capacity: Math.min(capacity, room) < Infinity ? Math.min(capacity, room) : null,
        bytes: this.costs.bytesOf(objects.filter(this.isNew)),
        objects: objects.length,
        studies,
        label: labelLines(options.labelTemplate ?? settings.labelTemplate, {
          number,
          of,
          volumeName,
          studies,
        }),
      };
    });
    const needed = discs.reduce((sum, disc) => sum + usedBytes(disc) - disc.bytes.existing, 0);
    if (options.target.kind !== 'drive' && targetState.freeBytes !== null && needed > targetState.freeBytes)
      this.note(
        'too-big',
        `It takes ${megabytes(needed)}, and only ${megabytes(targetState.freeBytes)} are free there.`,
        true,
      );
    return {
      plan: { discs, patients: this.patients.count, objects: survey.objects.length, notices: this.notices },
      contents: filled.map(({ objects }) => objects),
    };
  }
}

/** The plan, and the objects of each of its discs. */
export const planExport = (input: Planning): { plan: ExportPlan; contents: Surveyed[][] } =>
  new Planner(input).plan();
