function csaHeader(fields) {
  const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
  const padded = (text, length) => Uint8Array.from({ length }, (_, i) => text.charCodeAt(i) || 0);
  const parts = Object.entries(fields).flatMap(([name, values]) => [
    padded(name, 64),
    words(values.length),
    padded('FD', 4),
    words(4, values.length, 77),
    ...values
      .map(String)
      .flatMap((text) => [
        words(text.length + 1, text.length + 1, 77, text.length + 1),
        padded(text, (text.length + 4) & ~3),
      ]),
  ]);
  const all = [padded('SV10\x04\x03\x02\x01', 8), words(Object.keys(fields).length, 77), ...parts];
  return Uint8Array.from(all.flatMap((part) => [...part]));
}

/** Seven slices 4 mm apart, in three rows of three tiles. Each pixel is 10 × its slice's number, from 1. */
export function mosaic({ normal = undefined, columns = 4, rows = 2, ...more } = {}) {
  const values = Uint16Array.from({ length: 9 * columns * rows }, (_, i) => {
    const slice = 3 * Math.floor(i / (3 * columns * rows)) + Math.floor((i % (3 * columns)) / columns) + 1;
    return slice <= 7 ? 10 * slice : 0;
  });
  const csa = normal && csaHeader({ Other: [1, 2], NumberOfImagesInMosaic: [7], SliceNormalVector: normal });
  return {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.4',
    Modality: 'MR',
    Manufacturer: 'SIEMENS',
    ImageType: ['ORIGINAL', 'PRIMARY', 'M', 'MOSAIC'],
    FrameOfReferenceUID: '2.25.9',
    Columns: 3 * columns,
    Rows: 3 * rows,
    PixelSpacing: [3, 2],
    SliceThickness: 3,
    SpacingBetweenSlices: 4,
    ImagePositionPatient: [0, 0, 0],
    ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
    ...(csa
      ? { 0x00290010: 'SIEMENS CSA HEADER', 0x00291010: { vr: 'OB', value: csa } }
      : { 0x00190010: 'SIEMENS MR HEADER', 0x0019100a: { vr: 'US', value: 7 } }),
    PixelData: { vr: 'OW', value: new Uint8Array(values.buffer) },
    ...more,
  };
}
