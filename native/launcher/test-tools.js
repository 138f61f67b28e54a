import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { say } from './messages.js';
import { attempt, isOnPath } from './programs.js';
import { installPackages } from './system-packages.js';
import { userCache } from './user-cache.js';

/** Each Debian package that tests and benchmarks use, with a program or path that shows it is there. */
const tools = {
  admesh: 'admesh',
  chromium: 'chromium',
  dcmtk: 'storescu',
  dicom3tools: 'dciodvfy',
  elastix: 'elastix',
  'firefox-esr': 'firefox-esr',
  gcc: 'gcc',
  iproute2: '/usr/sbin/tc',
  'libc6-dev': '/usr/include/netinet/in.h',
  'libgdcm-tools': 'gdcmconv',
  openssl: 'openssl',
  orthanc: 'Orthanc',
  'orthanc-dicomweb': '/usr/share/orthanc/plugins/libOrthancDicomWeb.so',
  plastimatch: 'plastimatch',
  'poppler-utils': 'pdftotext',
  'python3-hl7': '/usr/lib/python3/dist-packages/hl7',
  'python3-pydicom': '/usr/lib/python3/dist-packages/pydicom',
  xauth: 'xauth',
  xorriso: 'xorriso',
  xvfb: 'xvfb-run',
};

/** Debian does not have it. Where it cannot be had from conda-forge, its tests are skipped. */
async function ensurePynetdicom() {
  const prefix = join(userCache(), 'pynetdicom');
  const isThere = () => existsSync(join(prefix, 'bin/qrscp'));
  if (process.env.VIEWBOX_PYNETDICOM) return;
  if (!isThere() && isOnPath('micromamba')) {
    say('Installing pynetdicom.');
    const options = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
    await attempt(['micromamba', 'create', ...options, '--prefix', prefix, 'pynetdicom=3']);
  }
  if (isThere()) process.env.VIEWBOX_PYNETDICOM = join(prefix, 'bin/python');
}

export async function ensureTestTools() {
  if (process.platform !== 'linux') return;
  await ensurePynetdicom();
  // Debian puts Orthanc where only root's PATH looks.
  process.env.PATH += `${delimiter}/usr/sbin`;
  const missing = Object.entries(tools).filter(
    ([, sign]) => !(isAbsolute(sign) ? existsSync(sign) : isOnPath(sign)),
  );
  if (missing.length > 0)
    await installPackages(
      missing.map(([name]) => name),
      'Testing',
    );
}
