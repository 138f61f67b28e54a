import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/write-data-set';
import type { Lut, ModalityTransform, Voi } from '../../imaging/frame';
import type { PresentationTransform } from '../../imaging/tones';

function littleEndian(values: ArrayLike<number>): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * 2));
  for (let i = 0; i < values.length; i++) view.setUint16(i * 2, values[i]!, true);
  return new Uint8Array(view.buffer);
}

/** Always in 16 bits, since readers disagree on how narrower entries are packed. */
const lutItem = (first: number, entries: Uint16Array): Attributes => ({
  LUTDescriptor: { vr: first < 0 ? 'SS' : 'US', value: littleEndian([entries.length, first, 16]) },
  LUTData: { vr: 'OW', value: littleEndian(entries) },
});

const widened = ({ entries, bits }: Lut): Uint16Array =>
  entries.map((entry) => Math.round((entry * 0xffff) / (2 ** bits - 1)));

export function modalityModule(transform: ModalityTransform, source: DataSet): Attributes {
  if (transform.kind === 'table') {
    const ModalityLUTType = source.item('ModalityLUTSequence')?.string('ModalityLUTType') || 'US';
    return {
      ModalityLUTSequence: [{ ...lutItem(transform.lut.first, transform.lut.entries), ModalityLUTType }],
    };
  }
  return {
    RescaleIntercept: transform.intercept,
    RescaleSlope: transform.slope,
    RescaleType: source.strings('RescaleType')[0] || (source.string('Modality') === 'CT' ? 'HU' : 'US'),
  };
}

export function voiItem(voi: Voi): Attributes {
  if (voi.kind === 'table') return { VOILUTSequence: [lutItem(voi.lut.first, widened(voi.lut))] };
  const { center, width } = voi;
  if (voi.function === 'SIGMOID')
    return { WindowCenter: center, WindowWidth: width, VOILUTFunction: 'SIGMOID' };
  // PS3.3 C.11.2.1.2.1: this LINEAR window is the same line, and every reader knows that function.
  const exact = voi.function === 'LINEAR_EXACT' || width < 1;
  return exact
    ? { WindowCenter: center + 0.5, WindowWidth: width + 1 }
    : { WindowCenter: center, WindowWidth: width };
}

export function presentationModule(transform: PresentationTransform, invert: boolean): Attributes {
  if (transform.kind !== 'table')
    return { PresentationLUTShape: (transform.kind === 'inverse') !== invert ? 'INVERSE' : 'IDENTITY' };
  const entries = widened(transform.lut).map((entry) => (invert ? 0xffff - entry : entry));
  return { PresentationLUTSequence: [lutItem(0, entries)] };
}
