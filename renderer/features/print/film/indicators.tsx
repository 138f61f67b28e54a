import { Film } from 'lucide-react';
import type { ReactElement } from 'react';
import { menuActionOf } from '../../../commands/table';
import { count } from '../../../platform/count';
import { ToolbarMenu } from '../../../viewer/Toolbar';
import { imagesIn } from './edits';
import { useFilm } from './store';

export function FilmBadge(): ReactElement | false {
  const images = useFilm(({ settled }) => imagesIn(settled.cells).length);
  return (
    images > 0 && (
      <span className="badge" title={count(images, 'image')}>
        {images.toLocaleString()}
      </span>
    )
  );
}

const addIds = ['filmAddView', 'filmAddViews', 'filmAddSeries', 'filmAddKeys'] as const;

export function FilmToolbar(): ReactElement {
  return <ToolbarMenu label="Add to the film" icon={Film} items={() => addIds.map(menuActionOf)} />;
}
