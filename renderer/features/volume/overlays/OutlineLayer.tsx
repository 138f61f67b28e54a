import type { ReactElement } from 'react';
import type { LayerProps } from '../../../viewer/extensions';
import { ShapeCanvas } from '../../../viewer/ShapeCanvas';

/** The outlines of segments and structures. Their fill is part of the picture. */
export function OutlineLayer(displayed: LayerProps): ReactElement | false {
  const { shapes } = displayed.additions;
  return shapes.length > 0 && <ShapeCanvas displayed={displayed} shapes={shapes} label="Outlines" />;
}
