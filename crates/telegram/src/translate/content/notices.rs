//! Telegram's notices of what someone did, where that shows words or a picture of their choosing.

use grammers_client::tl::{enums::MessageAction, types};

use super::{Authorship, Content, files, media};

/// `None` for most notices.
pub fn of_notice(notice: &types::MessageService) -> Option<Content> {
    use MessageAction::*;
    let mut content = Content::default();
    match &notice.action {
        PollAppendAnswer(added) => {
            let authorship = Authorship { author: notice.from_id.as_ref(), is_as_posted: true };
            media::read_answer(&added.answer, authorship, &mut content);
        }
        TodoAppendTasks(added) => media::read_tasks(&added.list, &mut content),
        TopicCreate(topic) => content.add_words(&topic.title),
        TopicEdit(topic) => content.add_words(topic.title.as_deref().unwrap_or_default()),
        ChatEditTitle(group) => content.add_words(&group.title),
        ChatEditPhoto(group) => content.pictures.extend(files::photo(&group.photo)),
        // Whoever takes an advert out of a poll has not posted it.
        PollDeleteAnswer(_) => {}
        // Members and the group's own life.
        Empty
        | ChatCreate(_)
        | ChannelCreate(_)
        | ChatMigrateTo(_)
        | ChannelMigrateFrom(_)
        | ChatAddUser(_)
        | ChatDeleteUser(_)
        | ChatJoinedByLink(_)
        | ChatJoinedByRequest
        | ChatJoinedViaCommunity(_)
        | ChatDeletePhoto
        | ChangeCommunity(_)
        | NewCreatorPending(_)
        | ChangeCreator(_)
        | PinMessage
        | HistoryClear
        | SetMessagesTtl(_)
        | SetChatTheme(_)
        | SetChatWallPaper(_)
        | NoForwardsToggle(_)
        | NoForwardsRequest(_)
        | BoostApply(_)
        | CustomAction(_)
        | TodoCompletions(_)
        | GameScore(_)
        | GeoProximityReached(_) => {}
        // Calls.
        PhoneCall(_) | GroupCall(_) | GroupCallScheduled(_) | InviteToGroupCall(_) | ConferenceCall(_) => {}
        // Payments and gifts.
        PaymentSent(_)
        | PaymentSentMe(_)
        | PaymentRefunded(_)
        | PaidMessagesRefunded(_)
        | PaidMessagesPrice(_)
        | GiftPremium(_)
        | GiftCode(_)
        | GiftStars(_)
        | GiftTon(_)
        | PrizeStars(_)
        | StarGift(_)
        | StarGiftUnique(_)
        | StarGiftPurchaseOffer(_)
        | StarGiftPurchaseOfferDeclined(_)
        | GiveawayLaunch(_)
        | GiveawayResults(_)
        | SuggestedPostApproval(_)
        | SuggestedPostSuccess(_)
        | SuggestedPostRefund(_)
        | GramTransfer(_)
        | WalletTonConnectRequest(_) => {}
        // Private chats.
        ScreenshotTaken
        | ContactSignUp
        | BotAllowed(_)
        | SecureValuesSent(_)
        | SecureValuesSentMe(_)
        | WebViewDataSent(_)
        | WebViewDataSentMe(_)
        | RequestedPeer(_)
        | RequestedPeerSentMe(_)
        | SuggestProfilePhoto(_)
        | SuggestBirthday(_)
        | ManagedBotCreated(_) => {}
    }
    (content != Content::default()).then_some(content)
}
