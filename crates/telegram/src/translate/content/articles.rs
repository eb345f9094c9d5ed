//! Rich messages, which Telegram's apps call articles. They have blocks in place of a text and media.

use grammers_client::tl::enums::{self, Chat, PageBlock, PageListItem, PageListOrderedItem, RichText};

use super::{Content, buttons, files};

pub fn read(enums::RichMessage::Message(article): &enums::RichMessage, content: &mut Content) {
    content.is_cut_short = article.part;
    read_blocks(&article.blocks, content);
    content.pictures.extend(article.photos.iter().filter_map(files::photo));
    article.documents.iter().for_each(|document| files::read_document(document, content));
}

fn read_blocks(blocks: &[PageBlock], content: &mut Content) {
    blocks.iter().for_each(|block| read_block(block, content));
}

/// A block's photo, video or file is only an id, which points into the article's own lists.
fn read_block(block: &PageBlock, content: &mut Content) {
    match block {
        PageBlock::Title(block) => read_line(&block.text, content),
        PageBlock::Subtitle(block) => read_line(&block.text, content),
        PageBlock::Kicker(block) => read_line(&block.text, content),
        PageBlock::Header(block) => read_line(&block.text, content),
        PageBlock::Subheader(block) => read_line(&block.text, content),
        PageBlock::Heading1(block) => read_line(&block.text, content),
        PageBlock::Heading2(block) => read_line(&block.text, content),
        PageBlock::Heading3(block) => read_line(&block.text, content),
        PageBlock::Heading4(block) => read_line(&block.text, content),
        PageBlock::Heading5(block) => read_line(&block.text, content),
        PageBlock::Heading6(block) => read_line(&block.text, content),
        PageBlock::Paragraph(block) => read_line(&block.text, content),
        PageBlock::Preformatted(block) => read_line(&block.text, content),
        PageBlock::Thinking(block) => read_line(&block.text, content),
        PageBlock::Footer(block) => read_line(&block.text, content),
        PageBlock::AuthorDate(block) => read_line(&block.author, content),
        PageBlock::Math(block) => content.add_words(&block.source),
        PageBlock::Blockquote(block) => read_lines([&block.text, &block.caption], content),
        PageBlock::Pullquote(block) => read_lines([&block.text, &block.caption], content),
        PageBlock::BlockquoteBlocks(block) => {
            read_blocks(&block.blocks, content);
            read_line(&block.caption, content);
        }
        PageBlock::Details(block) => {
            read_line(&block.title, content);
            read_blocks(&block.blocks, content);
        }
        PageBlock::Cover(block) => read_block(&block.cover, content),
        PageBlock::List(list) => list.items.iter().for_each(|item| match item {
            PageListItem::Text(item) => read_line(&item.text, content),
            PageListItem::Blocks(item) => read_blocks(&item.blocks, content),
        }),
        PageBlock::OrderedList(list) => list.items.iter().for_each(|item| match item {
            PageListOrderedItem::Text(item) => read_line(&item.text, content),
            PageListOrderedItem::Blocks(item) => read_blocks(&item.blocks, content),
        }),
        PageBlock::Table(table) => {
            let cells = table.rows.iter().flat_map(|enums::PageTableRow::Row(row)| &row.cells);
            read_line(&table.title, content);
            read_lines(cells.filter_map(|enums::PageTableCell::Cell(cell)| cell.text.as_ref()), content);
        }
        PageBlock::Photo(block) => read_figure(&[], &block.caption, block.url.as_deref(), content),
        PageBlock::Embed(block) => read_figure(&[], &block.caption, block.url.as_deref(), content),
        PageBlock::Video(block) => read_figure(&[], &block.caption, None, content),
        PageBlock::Audio(block) => read_figure(&[], &block.caption, None, content),
        PageBlock::Document(block) => read_figure(&[], &block.caption, None, content),
        PageBlock::Map(block) => read_figure(&[], &block.caption, None, content),
        PageBlock::InputPageBlockMap(block) => read_figure(&[], &block.caption, None, content),
        PageBlock::Collage(block) => read_figure(&block.items, &block.caption, None, content),
        PageBlock::Slideshow(block) => read_figure(&block.items, &block.caption, None, content),
        PageBlock::EmbedPost(post) => {
            content.add_words(&post.author);
            read_figure(&post.blocks, &post.caption, Some(&post.url), content);
        }
        PageBlock::RelatedArticles(block) => {
            read_line(&block.title, content);
            for enums::PageRelatedArticle::Article(article) in &block.articles {
                [&article.title, &article.description]
                    .into_iter()
                    .flatten()
                    .for_each(|words| content.add_words(words));
                content.add_link(&article.url);
            }
        }
        PageBlock::Channel(block) => {
            if let Chat::Channel(channel) = &block.channel {
                content.add_words(&channel.title);
                content.links.extend(channel.username.iter().map(|name| format!("https://t.me/{name}")));
            }
        }
        PageBlock::ButtonRow(row) => {
            for enums::PageButton::Button(button) in &row.buttons {
                buttons::read_inline(&spell(&button.text, content), &button.r#type, content);
            }
        }
        PageBlock::Divider | PageBlock::Anchor(_) | PageBlock::Unsupported => {}
    }
}

fn read_figure(
    blocks: &[PageBlock],
    caption: &enums::PageCaption,
    link: Option<&str>,
    content: &mut Content,
) {
    let enums::PageCaption::Caption(caption) = caption;
    read_blocks(blocks, content);
    read_lines([&caption.text, &caption.credit], content);
    content.add_link(link.unwrap_or_default());
}

fn read_lines<'a>(lines: impl IntoIterator<Item = &'a RichText>, content: &mut Content) {
    lines.into_iter().for_each(|line| read_line(line, content));
}

fn read_line(line: &RichText, content: &mut Content) {
    let words = spell(line, content);
    content.add_words(&words);
}

/// Its letters as they are shown, so that formatting in the middle of a word hides nothing. Links go to `content`.
fn spell(text: &RichText, content: &mut Content) -> String {
    let inner = match text {
        RichText::TextPlain(plain) => return plain.text.clone(),
        RichText::TextMath(formula) => return formula.source.clone(),
        RichText::TextCustomEmoji(emoji) => return emoji.alt.clone(),
        RichText::TextConcat(parts) => return parts.texts.iter().map(|part| spell(part, content)).collect(),
        RichText::TextEmpty | RichText::TextImage(_) => return String::new(),
        RichText::TextButton(button) => {
            buttons::read_inline(&spell(&button.text, content), &button.r#type, content);
            return String::new();
        }
        RichText::TextUrl(link) => {
            content.add_link(&link.url);
            &link.text
        }
        RichText::TextEmail(link) => {
            content.add_link(&link.email);
            &link.text
        }
        RichText::TextPhone(link) => {
            content.add_link(&link.phone);
            &link.text
        }
        RichText::TextBold(marked) => &marked.text,
        RichText::TextItalic(marked) => &marked.text,
        RichText::TextUnderline(marked) => &marked.text,
        RichText::TextStrike(marked) => &marked.text,
        RichText::TextFixed(marked) => &marked.text,
        RichText::TextSubscript(marked) => &marked.text,
        RichText::TextSuperscript(marked) => &marked.text,
        RichText::TextMarked(marked) => &marked.text,
        RichText::TextAnchor(marked) => &marked.text,
        RichText::TextSpoiler(marked) => &marked.text,
        RichText::TextMention(marked) => &marked.text,
        RichText::TextMentionName(marked) => &marked.text,
        RichText::TextHashtag(marked) => &marked.text,
        RichText::TextCashtag(marked) => &marked.text,
        RichText::TextBotCommand(marked) => &marked.text,
        RichText::TextAutoUrl(marked) => &marked.text,
        RichText::TextAutoEmail(marked) => &marked.text,
        RichText::TextAutoPhone(marked) => &marked.text,
        RichText::TextBankCard(marked) => &marked.text,
        RichText::TextTonAddress(marked) => &marked.text,
        RichText::TextDate(marked) => &marked.text,
        RichText::TextDiff(marked) => &marked.text,
    };
    spell(inner, content)
}
