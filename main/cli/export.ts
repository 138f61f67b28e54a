import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import {
  ExtraName,
  MEGABYTE,
  usedBytes,
  VolumeName,
  type ExportPlan,
  type ExportTarget,
  type Medium,
} from '#app/contract/media/export';
import { counted } from '#app/base/counted';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { isUid, follow } from './jobs';
import { printJson, tell } from './output';

const DRIVE = /^(\/dev\/(?!shm\/)|stdio:|drive:\d+$|[a-z]:$)/i;

export interface ExportFlags {
  to: string;
  capacity?: number;
  medium?: Medium;
  usb?: 'subfolder' | 'root';
  dvdRam?: boolean;
  deidentify?: string;
  syntax?: 'explicit' | 'stored';
  extras?: string;
  volume?: string;
  label?: string;
  mixPatients?: boolean;
  leaveOpen?: boolean;
  append?: boolean;
  overwrite?: boolean;
  plan?: boolean;
}

function targetOf({
  to,
  usb,
  dvdRam,
  leaveOpen,
  append = false,
  overwrite = false,
}: ExportFlags): ExportTarget {
  if (to === '') throw new RequestError('usage', '--to must name a folder, a file or a drive.');
  if (!usb && !dvdRam && DRIVE.test(to)) {
    const drive = to.replace(/(?<=^stdio:).*/s, (path) => resolve(path));
    return { kind: 'drive', drive, finalize: !leaveOpen, append };
  }
  if (leaveOpen || append) throw new RequestError('usage', '--leave-open and --append are for a disc drive.');
  const path = resolve(to);
  if (dvdRam) return { kind: 'dvd-ram', path };
  if (usb) return { kind: 'usb', path, place: usb };
  if (/\.iso$/i.test(to)) return { kind: 'iso', path, overwrite };
  return /\.zip$/i.test(to) ? { kind: 'zip', path, overwrite } : { kind: 'folder', path };
}

function extrasOf(list: string): ExtraName[] {
  const names = ExtraName.array().safeParse(list === 'none' ? [] : list.split(',')).data;
  if (!names) throw new RequestError('usage', `--extras takes ${ExtraName.options.join(', ')}, or none.`);
  return names;
}

function describe({ discs, notices }: ExportPlan): void {
  const megabytes = (bytes: number): string => (bytes / MEGABYTE).toFixed(1);
  for (const { message } of notices) tell(message);
  for (const disc of discs) {
    const room = disc.capacity === null ? '' : ` of ${megabytes(disc.capacity)}`;
    const parts = [
      disc.volumeName,
      counted(disc.objects, 'object'),
      `at most ${megabytes(usedBytes(disc))}${room} MB`,
      disc.profile,
    ];
    tell(`${disc.destination}: ${parts.filter(Boolean).join(', ')}`);
  }
}

export async function exportObjects(
  invocation: Invocation,
  what: string[],
  flags: ExportFlags,
): Promise<ExitStatus> {
  const fault = VolumeName.optional().safeParse(flags.volume).error?.issues[0];
  if (fault) throw new RequestError('usage', `${fault.message}.`);
  const order = {
    selection: {
      paths: what.filter((text) => !isUid(text)).map((path) => resolve(path)),
      uids: what.filter(isUid),
    },
    options: {
      target: targetOf(flags),
      medium: flags.medium,
      capacityMegabytes: flags.capacity,
      syntax: flags.syntax,
      volumeName: flags.volume,
      extras: flags.extras === undefined ? undefined : extrasOf(flags.extras),
      mixPatients: flags.mixPatients,
      deidentification: flags.deidentify === undefined ? undefined : { profile: flags.deidentify },
    },
  };
  const library = await invocation.library();
  const label = async ({ discs }: ExportPlan): Promise<void> => {
    if (flags.label)
      await writeFile(
        flags.label,
        await library.request('media.label', { labels: discs.map((disc) => disc.label) }),
      );
  };
  if (flags.plan) {
    const plan = await library.request('media.plan', order);
    if (invocation.json) printJson(plan);
    else describe(plan);
    if (plan.notices.some(({ blocking }) => blocking)) return FAILED;
    await label(plan);
    return DONE;
  }
  const { id, plan } = await library.request('media.export', order);
  describe(plan);
  let prompt = '';
  library.on('jobs.changed', ({ jobs }) => {
    const job = jobs.find((one) => one.id === id);
    if (job?.awaiting === 'disc' && job.message !== prompt) tell(job.message);
    prompt = job?.message ?? prompt;
  });
  const status = await follow(invocation, id);
  if (status === DONE) await label(plan);
  return status;
}
