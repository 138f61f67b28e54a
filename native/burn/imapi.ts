import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BLOCK, lastLine, NO_DISC, runProgram, type Burner, type Disc } from './burner';

// Untried on a real drive: written from Microsoft's documentation of the Image Mastering API, version 2.

const MOUNT_SECONDS = 90;

/** Values reach the scripts through the environment, so that none is ever read as code. */
const RECORDERS = `
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
[Console]::OutputEncoding = New-Object Text.UTF8Encoding $false
trap { [Console]::Out.WriteLine($_.Exception.Message); exit 1 }
$recorders = @(foreach ($id in (New-Object -ComObject IMAPI2.MsftDiscMaster2)) {
  $one = New-Object -ComObject IMAPI2.MsftDiscRecorder2
  $one.InitializeDiscRecorder($id)
  $one
})`;

const DRIVE = `${RECORDERS}
$recorder = $recorders | Where-Object { $_.VolumePathNames -contains ($env:VIEWBOX_DRIVE + '\\') } | Select-Object -First 1
if (-not $recorder) { throw 'There is no such disc drive.' }
$format = New-Object -ComObject IMAPI2.MsftDiscFormat2Data
if (-not $format.IsRecorderSupported($recorder)) { throw 'The drive cannot write discs.' }
$format.Recorder = $recorder
$format.ClientName = 'Viewbox'`;

const LIST = `${RECORDERS}
ConvertTo-Json -Compress -InputObject @($recorders | Where-Object { $_.VolumePathNames } | ForEach-Object {
  @{ id = $_.VolumePathNames[0].TrimEnd('\\'); name = ($_.VendorId.Trim() + ' ' + $_.ProductId.Trim()) }
})`;

const INSPECT = `${DRIVE}
try { $type = $format.CurrentPhysicalMediaType } catch { 'null'; exit }
$disc = @{ type = $type; blank = $false; status = 0; free = 0; total = 0; label = '' }
if ($format.IsCurrentMediaSupported($recorder)) {
  $disc.blank = $format.MediaHeuristicallyBlank
  $disc.status = $format.CurrentMediaStatus
  $disc.free = $format.FreeSectorsOnMedia
  $disc.total = $format.TotalSectorsOnMedia
}
try { $disc.label = [string](New-Object IO.DriveInfo $env:VIEWBOX_DRIVE).VolumeLabel } catch {}
ConvertTo-Json -Compress -InputObject $disc`;

const BURN = `${DRIVE}
$image = New-Object -ComObject IMAPI2FS.MsftFileSystemImage
if ($env:VIEWBOX_APPEND -eq 'true') {
  $image.MultisessionInterfaces = $format.MultisessionInterfaces
  [void]$image.ImportFileSystem()
} else {
  if (-not $format.MediaHeuristicallyBlank) { throw 'The disc is not blank.' }
  $image.ChooseImageDefaults($recorder)
  $image.FileSystemsToCreate = 3 # ISO 9660 and Joliet
  $image.ISO9660InterchangeLevel = 1
}
$image.FreeMediaBlocks = $format.TotalSectorsOnMedia
$image.VolumeName = $env:VIEWBOX_VOLUME
$image.Root.AddTree($env:VIEWBOX_FOLDER, $false)
$format.ForceMediaToBeClosed = $env:VIEWBOX_FINALIZE -eq 'true'
$format.Write($image.CreateResultImage().ImageStream)`;

async function powershell(
  script: string,
  signal: AbortSignal,
  env?: Record<string, string>,
): Promise<string> {
  const encoded = Buffer.from(script, 'utf16le').toString('base64');
  const args = ['-NoProfile', '-NonInteractive', '-EncodedCommand', encoded];
  const { ok, output } = await runProgram('powershell.exe', args, signal, env);
  if (!ok) throw new Error(`The Windows disc burner failed: ${lastLine(output)}`);
  return lastLine(output);
}

function driveOf(id: string): { VIEWBOX_DRIVE: string } {
  if (!/^[a-z]:$/i.test(id)) throw new Error(`"${id}" is not a disc drive. Name one by its letter, as D:.`);
  return { VIEWBOX_DRIVE: id };
}

/** Of IMAPI_FORMAT2_DATA_MEDIA_STATE. */
const [APPENDABLE, UNWRITABLE] = [0x4, 0xfc00];

/** Reads what INSPECT prints. In IMAPI_MEDIA_PHYSICAL_TYPE, 1 to 3 are CDs and 4 to 13 are DVDs. */
export function parseMedia(json: string): Disc {
  const found = JSON.parse(json) as
    (Record<'type' | 'status' | 'free' | 'total', number> & { blank: boolean; label: string }) | null;
  if (!found) return NO_DISC;
  const { type, status, free, total, blank, label } = found;
  const state = status & UNWRITABLE ? 'closed' : blank ? 'blank' : status & APPENDABLE ? 'open' : 'closed';
  return {
    state,
    medium: type >= 1 && type <= 3 ? 'cd' : type >= 4 && type <= 13 ? 'dvd' : null,
    freeBytes: state === 'closed' ? 0 : free * BLOCK,
    usedBytes: (total - free) * BLOCK,
    volumeName: label,
  };
}

export const imapiBurner: Burner = {
  canAppend: true,
  longestVolumeName: 15,
  list: async (signal) => JSON.parse(await powershell(LIST, signal)) as { id: string; name: string }[],
  inspect: async (id, signal) => parseMedia(await powershell(INSPECT, signal, driveOf(id))),

  async burn(id, { folder, volumeName, append, finalize }, signal) {
    await powershell(BURN, signal, {
      ...driveOf(id),
      VIEWBOX_FOLDER: folder,
      VIEWBOX_VOLUME: volumeName,
      VIEWBOX_APPEND: String(append),
      VIEWBOX_FINALIZE: String(finalize),
    });
  },

  async read(id, _scratch, signal) {
    const root = `${driveOf(id).VIEWBOX_DRIVE}\\`;
    for (let second = 0; second < MOUNT_SECONDS; second++) {
      if (existsSync(join(root, 'DICOMDIR'))) return root;
      await sleep(1000, undefined, { signal });
    }
    throw new Error('Windows shows no DICOMDIR on the disc.');
  },

  eject: async (id, signal) =>
    void (await powershell(`${DRIVE}\n$recorder.EjectMedia()`, signal, driveOf(id))),
};
