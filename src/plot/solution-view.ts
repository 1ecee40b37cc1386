import { Picture } from './picture.ts';
import { Profile } from './profile.ts';

/** A picture and a profile that show the same time: a click on the one moves the other. */
export function linkedViews(pictureFigure: HTMLElement, profileFigure: HTMLElement) {
  const picture: Picture = new Picture(pictureFigure, (time) => profile.seek(time));
  const profile: Profile = new Profile(profileFigure, (time) => picture.mark(time));
  return { picture, profile };
}
