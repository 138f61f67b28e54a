import type { Medium } from '../../contract/media/export';
import { EXPLICIT_LITTLE_ENDIAN } from '../../dicom/transfer-syntaxes';

const compressed = (...ends: number[]): string[] => ends.map((end) => `1.2.840.10008.1.2.4.${end}`);
const [JPEG, J2K] = [compressed(50, 51, 70), compressed(90, 91)];

/** The profiles of PS3.11, with the syntaxes that each allows besides explicit little endian. */
export const mediaProfiles: Record<Medium | 'usb' | 'dvd-ram', Record<string, string[]>> = {
  cd: { 'STD-GEN-CD': [] },
  dvd: { 'STD-GEN-DVD-JPEG': JPEG, 'STD-GEN-DVD-J2K': J2K },
  'dvd-ram': { 'STD-GEN-DVD-RAM': [] },
  usb: { 'STD-GEN-USB-JPEG': JPEG, 'STD-GEN-USB-J2K': J2K },
};

/** The first profile that allows all of the syntaxes, or empty. */
export function profileFor(medium: Medium | 'usb' | 'dvd-ram', syntaxes: readonly string[]): string {
  const fitting = Object.entries(mediaProfiles[medium]).find(([, allowed]) =>
    syntaxes.every((uid) => uid === EXPLICIT_LITTLE_ENDIAN || allowed.includes(uid)),
  );
  return fitting?.[0] ?? '';
}
