// red.mp4 and red.m2t are one second of red H.264, made with
// ffmpeg -f lavfi -i color=red:s=32x32:r=5:d=1 -c:v libx264 -pix_fmt yuv420p
import { runTool } from '../support/peers.ts';

export async function errorsIn(path) {
  const { output } = await runTool('dciodvfy', path);
  if (!/^[A-Z]\w+$/m.test(output)) throw new Error(`dciodvfy named no IOD:\n${output}`);
  return output.split('\n').filter((line) => /^Error| - Error - /.test(line));
}

export async function dumpReport(path) {
  const { status, output } = await runTool('dsrdump', '+Pl', '+Pc', '+Pu', path);
  if (status !== 0 || /^[EF]: /m.test(output)) throw new Error(output);
  return output;
}

/** A page for each text, in a font that is not embedded, with a red square at the bottom left. */
export function pdfOf(texts) {
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Count ${texts.length}/Kids[${texts.map((_, i) => `${3 + 2 * i} 0 R`).join(' ')}]>>`,
    ...texts.flatMap((text, i) => {
      const stream = `BT /F 48 Tf 40 700 Td (${text}) Tj ET 1 0 0 rg 0 0 100 100 re f`;
      return [
        `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents ${4 + 2 * i} 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>`,
        `<</Length ${stream.length}>>\nstream\n${stream}\nendstream`,
      ];
    }),
  ];
  let pdf = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [i, object] of objects.entries()) {
    table += `${String(pdf.length).padStart(10, '0')} 00000 n \n`;
    pdf += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  return new TextEncoder().encode(
    `${pdf}${table}trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${pdf.length}\n%%EOF\n`,
  );
}

export const code = (meaning, value = 'X', scheme = '99TEST') => [
  { CodeValue: value, CodingSchemeDesignator: scheme, CodeMeaning: meaning },
];

/** A multiplex group of 16-bit channels, at 5 µV a step unless `channel` says otherwise. */
export function waveformGroup(frequency, columns, channel = {}) {
  const samples = columns[0].flatMap((_, i) => columns.map((column) => column[i]));
  return {
    NumberOfWaveformChannels: columns.length,
    NumberOfWaveformSamples: columns[0].length,
    SamplingFrequency: frequency,
    ChannelDefinitionSequence: columns.map((_, i) => ({
      ChannelSourceSequence: code('Lead', `5.6.3-9-${i + 1}`, 'SCPECG'),
      ChannelSensitivity: 5,
      ChannelSensitivityUnitsSequence: code('microvolt', 'uV', 'UCUM'),
      ...channel,
    })),
    WaveformBitsAllocated: 16,
    WaveformSampleInterpretation: 'SS',
    WaveformData: { vr: 'OW', value: new Uint8Array(Int16Array.from(samples).buffer) },
  };
}
