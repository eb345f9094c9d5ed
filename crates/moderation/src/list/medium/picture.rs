//! Still pictures.

use ethos_domain::picture_file::{MAX_DECODED_BYTES, Unreadable};
use ethos_matcher::{Cost, Decoded, Index, Listing, Match, Only, Pictures, Post};

use super::{File, Likeness, Listable, Medium, Posted, Wanted};
use crate::list::decoding::Effort;

pub struct Picture;

impl Medium for Picture {
    fn effort_to_judge(&self, file: &[u8]) -> Result<Effort, Unreadable> {
        match Cost::of(file) {
            Cost { width, height, bytes_to_judge, .. } if bytes_to_judge > MAX_DECODED_BYTES => {
                Err(Unreadable::TooMuchMemory { width, height })
            }
            cost => Ok(Effort::to_judge(cost)),
        }
    }

    fn effort_to_list(&self, file: &[u8]) -> Effort {
        Effort::to_list(Cost::of(file))
    }

    fn read_post(&self, file: File<'_>) -> Result<Box<dyn Posted>, Unreadable> {
        Ok(Box::new(Post::read(file)?))
    }

    fn read_record(&self, file: File<'_>, _: Option<&[u8]>) -> Result<Listable, Unreadable> {
        let picture = Decoded::read(file)?;
        Ok(Listable {
            content: content(&picture),
            posted: Box::new(Post::of_file(&picture, file)),
            is_blank: false,
            picture,
        })
    }

    fn picture(&self, file: File<'_>) -> Result<Decoded, Unreadable> {
        Decoded::read(file)
    }
}

pub fn content(picture: &Decoded) -> Option<(Vec<u8>, Vec<u8>)> {
    Listing::of(picture).map(|listing| (listing.fingerprint.to_bytes(), listing.reference))
}

impl Posted for Post {
    fn closest(&self, index: &Index, pictures: &mut dyn Pictures) -> Option<Match> {
        index.judge_closely(self, pictures)
    }

    fn first_match(
        &self,
        index: &Index,
        is_wanted: Wanted<'_>,
        will_do: &dyn Fn(&Match) -> bool,
        pictures: &mut dyn Pictures,
    ) -> Option<Match> {
        index.matches(self, |id| is_wanted(id).then(|| pictures.reference(id))?).find(will_do)
    }

    fn close_matches(&self, index: &Index, is_wanted: Wanted<'_>, pictures: &mut dyn Pictures) -> Vec<Match> {
        index.close_matches(self, &mut Only { is_wanted, pictures }).collect()
    }

    fn frames(&self) -> Vec<&Post> {
        vec![self]
    }

    fn likeness(&self) -> Likeness {
        Likeness { sketch: self.sketch.to_bytes(), grey: self.small_grey_jpeg() }
    }
}
