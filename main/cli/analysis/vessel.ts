import { vesselBetween } from '#app/analysis/vessel/vessel';
import type { Vector } from '#app/imaging/geometry';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { printJson, printLine } from '../output';
import { readSeries } from '../series';

export interface VesselOptions {
  from: Vector;
  to: Vector;
  volume?: number;
}

const METHOD =
  'The wall lies half way between the blood and its surroundings. The healthy diameter is the trend of all sections.';

export async function vessel(
  invocation: Invocation,
  name: string,
  options: VesselOptions,
): Promise<ExitStatus> {
  const { volume, lacking } = await readSeries(await invocation.library(), name, options.volume);
  const found = vesselBetween(volume, options.from, options.to);
  const { length, stenosis, healthy, narrowest, points } = found;
  const { diameter, position } = points[narrowest]!;
  if (invocation.json) printJson({ ...found, method: METHOD });
  else {
    printLine(`Length ${length.toFixed(1)} mm`);
    printLine(
      `Stenosis ${Math.round(stenosis)}%: ${diameter.toFixed(1)} mm against ${healthy.toFixed(1)} mm, at ${position.map((value) => value.toFixed(1)).join()}`,
    );
    printLine(METHOD);
  }
  return lacking ? FAILED : DONE;
}
