import type { DataSet } from '../../dicom/data-set';
import type { Frame } from '../../imaging/frame';
import { FrameAttributes } from '../../imaging/frame-attributes';
import { readLayout } from '../../imaging/layout';
import { readTones } from '../../imaging/read-frame';
import { readEmbeddedOverlays, readOverlays, readShutter } from '../../imaging/read-overlays';
import { readScale } from '../../imaging/read-scale';
import { storableRange, type Subject } from './appearance';

export interface Description extends Subject, Pick<Frame, 'inverted' | 'scale'> {
  source: DataSet;
}

/** What a state must know of a frame, without its pixels, so that a long series can be saved undecoded. */
export function describeFrame(source: DataSet, frameNumber: number): Description {
  const attributes = new FrameAttributes(source, frameNumber - 1);
  const layout = readLayout(source);
  const overlays = readOverlays(source, attributes.index);
  const shutter = readShutter(attributes.holder('FrameDisplayShutterSequence', 'ShutterShape'), overlays);
  // Only the group of an overlay in the pixels is needed, to activate it.
  const embedded = readEmbeddedOverlays(source, layout).map(({ group, label }) => ({
    group,
    label,
    columns: 0,
    rows: 0,
    left: 0,
    top: 0,
    bits: new Uint8Array(0),
  }));
  return {
    source,
    sopInstanceUid: source.string('SOPInstanceUID'),
    frameNumber,
    columns: layout.columns,
    rows: layout.rows,
    storable: storableRange(layout.bitsStored, layout.signed),
    ...readTones(attributes, layout),
    ...readScale(attributes),
    overlays: [...overlays, ...embedded].filter(
      (plane) => !shutter?.shapes.some((shape) => shape.kind === 'bitmap' && shape.overlay === plane),
    ),
    ...(shutter && { shutter }),
  };
}
