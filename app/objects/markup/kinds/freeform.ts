import { polygon } from '../../../imaging/regions';
import { dcm } from '../../sr/code';
import { defineKind } from '../kind';
import { measurePath } from '../measuring';

export const freeform = defineKind({
  name: 'freeform',
  label: 'Freeform',
  tool: { id: 'freeformTool', order: 50, key: 'O' },
  pointCount: 2,
  form: 'outline',
  figure: ({ points, closed }) => (closed && points.length > 2 ? polygon(points) : undefined),
  measure: measurePath,
  concept: ({ name }) => (name === 'length' ? dcm('121211', 'Path length') : undefined),
});
