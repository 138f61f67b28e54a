import { existsSync } from 'node:fs';
import { delimiter, isAbsolute } from 'node:path';
import { isOnPath } from './programs.js';
import { installPackages } from './system-packages.js';

/** Each Debian package that tests and benchmarks use, with a program or path that shows it is there. */
const tools = {
  chromium: 'chromium',
  dcmtk: 'storescu',
  dicom3tools: 'dciodvfy',
  'firefox-esr': 'firefox-esr',
  gcc: 'gcc',
  'libc6-dev': '/usr/include/netinet/in.h',
  'libgdcm-tools': 'gdcmconv',
  openssl: 'openssl',
  orthanc: 'Orthanc',
  'orthanc-dicomweb': '/usr/share/orthanc/plugins/libOrthancDicomWeb.so',
  'python3-pydicom': '/usr/lib/python3/dist-packages/pydicom',
  xauth: 'xauth',
  xorriso: 'xorriso',
  xvfb: 'xvfb-run',
};

export async function ensureTestTools() {
  if (process.platform !== 'linux') return;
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
