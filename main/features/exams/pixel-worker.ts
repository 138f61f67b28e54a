export { acquiredPixels, subtractedPixels } from '#app/features/exams/acquired/pixels';
