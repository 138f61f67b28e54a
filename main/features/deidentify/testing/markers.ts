import { standardVr } from '#app/dicom/dictionary';
import { listed } from '#app/features/deidentify/actions';

const MARKS = {
  DA: '20170319',
  DT: '20170319214753',
  TM: '214753',
  UI: '1.9.8.7.424242',
  AS: '077Y',
  DS: '424242',
  IS: '424242',
};

/** A marker in every attribute of Table E.1-1, and in a private, an overlay, a curve and an unknown one. */
export function planted() {
  const entries = [...listed.keys()]
    .filter((tag) => tag >>> 16 > 4)
    .map((tag) => {
      const vr = standardVr(tag);
      if (vr === 'SQ')
        return [
          tag,
          [
            {
              PatientName: 'MARKER',
              ...(!listed.get(tag).basic.includes('U') && { CodeMeaning: 'MARKER', TextValue: 'MARKER' }),
            },
          ],
        ];
      return [tag, { vr: vr === 'XS' ? 'US' : vr, value: Buffer.from(MARKS[vr] ?? 'MARKER  ') }];
    });
  return {
    ...Object.fromEntries(entries),
    0x00090010: 'MARKER',
    0x00091001: { vr: 'LO', value: 'MARKER' },
    0x60004000: { vr: 'LT', value: 'MARKER' },
    0x50000022: { vr: 'LO', value: 'MARKER' },
    0x00109ff0: { vr: 'LO', value: 'MARKER' },
  };
}
