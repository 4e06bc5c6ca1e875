#include "espcks/documents/extract.hpp"

#include <map>

#include "espcks/base/text.hpp"
#include "espcks/documents/encoding.hpp"
#include "espcks/documents/html.hpp"
#include "espcks/documents/mail.hpp"
#include "espcks/documents/mbox.hpp"
#include "espcks/documents/records.hpp"
#include "espcks/error.hpp"

namespace espcks::documents {
namespace {

Format format_of_extension(const std::string& name) {
  static const std::map<std::string, Format> formats{
      {".html", Format::html}, {".htm", Format::html},     {".xhtml", Format::html},
      {".eml", Format::mail},  {".mbox", Format::mbox},    {".jsonl", Format::jsonl},
      {".csv", Format::csv},   {".ndjson", Format::jsonl}, {".tsv", Format::csv},
      {".json", Format::json}};
  const auto found = formats.find(ascii_lower(Path(name).extension().string()));
  return found == formats.end() ? Format::detect : found->second;
}

class Extractor {
 public:
  Extractor(const std::string& name, std::string bytes, const ReadOptions& options)
      : name_(name),
        bytes_(std::move(bytes)),
        options_(options),
        is_forced_(options.format != Format::detect),
        format_(is_forced_ ? options.format : format_of_extension(name)) {}

  Extraction run() {
    try {
      if (!read_as_mail()) read_as_text();
    } catch (const Error& error) {
      result_.items.clear();
      result_.skips.push_back({name_, error.what(), true});
    }
    return std::move(result_);
  }

 private:
  // Each part of a message names its own charset, so mail is not decoded as a whole.
  bool read_as_mail() {
    if (format_ != Format::detect && format_ != Format::mail && format_ != Format::mbox)
      return false;
    const std::optional<std::string> recoded = recoded_mail(bytes_);
    const std::string_view mail = recoded ? *recoded : bytes_;
    std::vector<std::string_view> messages = split_mbox(mail);
    if (format_ == Format::mbox && messages.empty() && !mail.empty()) {
      throw Error("an mbox starts with a \"From \" line, and this does not; try --format mail");
    }
    if (format_ == Format::mbox || (format_ == Format::detect && messages.size() > 1)) {
      for (std::size_t i = 0; i < messages.size(); ++i) {
        add_message(message_name(name_, i + 1), std::string(messages[i]), messages[i]);
      }
      return true;
    }
    if (format_ == Format::detect && messages.empty() && !looks_like_mail(mail)) return false;
    add_message(name_, bytes_, mail);
    return true;
  }

  void add_message(const std::string& name, std::string body, std::string_view message) {
    auto mail = read_mail(message, options_.encoding);
    if (!mail) {
      result_.warnings.push_back(
          concat(name, ": its headers are malformed, so it is read as text"));
      mail = Mail{decode_labelled(message, "", options_.encoding)};
    }
    if (!mail->text.guess.empty())
      result_.warnings.push_back(guess_warning(name, mail->text.guess));
    if (mail->other_parts > 0) {
      result_.warnings.push_back(concat(name, ": stored but not searchable: ",
                                        counted(mail->other_parts, "part"), " not in text"));
    }
    result_.items.push_back({name, std::move(body), std::move(mail->text.utf8)});
  }

  void read_as_text() {
    std::string encoding = options_.encoding;
    if (encoding.empty() && format_ == Format::html) encoding = declared_charset(bytes_);
    auto text = decode_text(bytes_, encoding);
    if (!text) {
      // A file that was meant to hold text, and does not, is a failure.
      result_.skips.push_back({name_, "a binary file", format_ != Format::detect && !is_forced_});
      return;
    }
    if (!text->guess.empty()) result_.warnings.push_back(guess_warning(name_, text->guess));
    if (format_ == Format::detect && looks_like_html(text->utf8)) format_ = Format::html;
    if (read_as_records(text->utf8)) return;
    std::string visible =
        format_ == Format::html ? visible_text(text->utf8) : std::move(text->utf8);
    result_.items.push_back({name_, std::move(bytes_), std::move(visible)});
  }

  bool read_as_records(std::string_view text) {
    const bool may_be_lines = !is_forced_ && (format_ == Format::json || format_ == Format::detect);
    if (format_ == Format::jsonl || (may_be_lines && starts_with_record(text, options_))) {
      read_json_lines(name_, text, options_, result_);
      if (format_ != Format::jsonl) announce("jsonl");
      return true;
    }
    if (format_ != Format::csv && format_ != Format::json) return false;
    // Most .csv and .json files are ordinary documents, so say which way each was taken.
    const char* flag = format_ == Format::csv ? "csv" : "json";
    try {
      result_.items =
          format_ == Format::csv ? read_inverted_csv(text, is_forced_) : read_json(text, options_);
    } catch (const Error& error) {
      if (is_forced_) throw;
      result_.warnings.push_back(
          concat(name_, ": read as one text, not as --format ", flag, ": ", error.what()));
      return false;
    }
    if (!is_forced_) announce(flag);
    return true;
  }

  void announce(const char* flag) {
    result_.warnings.push_back(concat(name_, ": read as --format ", flag, ", so its ids name ",
                                      counted(result_.items.size(), "document"),
                                      "; to store the file itself, use --format text"));
  }

  const std::string& name_;
  std::string bytes_;
  const ReadOptions& options_;
  bool is_forced_;
  Format format_;
  Extraction result_;
};

}  // namespace

bool may_be_collection(const std::string& name, std::string_view start,
                       const ReadOptions& options) {
  const Format format =
      options.format == Format::detect ? format_of_extension(name) : options.format;
  if (format != Format::detect) return format >= Format::mbox;
  return !split_mbox(start).empty() || starts_with_record(start, options);
}

Extraction extract(const std::string& name, std::string bytes, const ReadOptions& options) {
  return Extractor(name, std::move(bytes), options).run();
}

std::string message_name(const std::string& mailbox, std::size_t number) {
  return concat(mailbox, "#", number);
}

bool is_message_of(const std::string& mailbox, std::string_view name) {
  const std::size_t digits = mailbox.size() + 1;
  return name.starts_with(mailbox + "#") && name.size() > digits &&
         name.find_first_not_of("0123456789", digits) == std::string_view::npos;
}

}  // namespace espcks::documents
