#include "scenarios/input/read_rpki.hpp"

#include <cmath>

#include "topologies/cells.hpp"
#include "topologies/lines.hpp"

namespace reconverge::scenarios {
namespace {

struct Records {
  bgp::Roas roas;
  bgp::Aspas aspas;
};

// Here AS 0 has a meaning: nobody.
Asn parse_holder(std::string_view text) {
  const std::string lower = lowercase(trim(text));
  return lower == "0" || lower == "as0" ? Asn{} : topologies::parse_asn_cell(text);
}

Asn read_holder(const Field& field) {
  return field.is_text() ? field.parsed(parse_holder) : Asn{field.u32()};
}

Field either(const Field& object, std::string_view key, std::string_view other_key) {
  return object.at(object.find(other_key) ? other_key : key);
}

void read_roa(const Field& roa, std::string_view length_key, Records& into) {
  const Prefix prefix = roa.at("prefix").parsed(parse_prefix);
  const auto length = roa.find(length_key);
  into.roas.add(prefix,
                {read_holder(roa.at("asn")),
                 length ? static_cast<std::uint8_t>(length->integer(prefix.length, prefix.width()))
                        : prefix.length});
}

// A customer's records are merged, also across families.
void read_aspa(const Field& aspa, Records& into) {
  auto& providers = into.aspas[either(aspa, "customer", "customer_asid").asn()];
  for (const Field& provider : aspa.at("providers").one_or_more()) {
    providers.insert(read_holder(provider.is_object() ? provider.at("asid") : provider));
  }
}

void read_json_export(std::string_view text, Records& into) {
  const Field document = Field::parse(text);
  for (const Field& roa : document.at("roas").items()) read_roa(roa, "maxLength", into);
  std::vector<Field> lists;
  if (const auto aspas = document.find("aspas")) lists.push_back(*aspas);
  if (const auto by_family = document.find("provider_authorizations")) {
    for (const auto& member : by_family->members()) lists.push_back(member.second);
  }
  for (const Field& list : lists) {
    for (const Field& aspa : list.items()) read_aspa(aspa, into);
  }
}

struct Header {
  char separator = ',';
  std::array<std::size_t, 3> columns{};  // AS, prefix, longest length
};

std::optional<Header> header_in(std::string_view line) {
  constexpr std::array<std::string_view, 3> kNames{"asn", "ip prefix", "max length"};
  if (std::ranges::count(line, '"') % 2 != 0) return std::nullopt;
  for (const char separator : {',', ';', '\t'}) {
    const topologies::Cells cells = topologies::split_cells(lowercase(line), separator);
    Header header{separator};
    std::ranges::transform(kNames, header.columns.begin(), [&](std::string_view name) {
      return static_cast<std::size_t>(std::ranges::find(cells, name) - cells.begin());
    });
    if (std::ranges::max(header.columns) < cells.size()) return header;
  }
  return std::nullopt;
}

void read_row(const Header& header, std::string_view line, Records& into) {
  const topologies::Cells cells = topologies::split_cells(line, header.separator);
  if (std::ranges::all_of(cells, &std::string::empty)) return;
  if (cells.size() <= std::ranges::max(header.columns)) throw InputError("it has too few cells");
  const Prefix prefix = parse_prefix(cells[header.columns[1]]);
  const std::string& written = cells[header.columns[2]];
  const auto length = topologies::parse_number_cell(written);
  if (!length || *length < prefix.length || *length > prefix.width() ||
      *length != std::trunc(*length)) {
    throw InputError(quote(written), " is not a length from ", +prefix.length, " to ",
                     prefix.width());
  }
  into.roas.add(prefix,
                {parse_holder(cells[header.columns[0]]), static_cast<std::uint8_t>(*length)});
}

void read_csv_export(std::string_view text, Records& into) {
  constexpr std::size_t kMostTitleLines = 10;
  std::optional<Header> header;
  for (topologies::Lines lines(text);
       lines.next() && (header || lines.number() <= kMostTitleLines);) {
    at_place(lines.place(), [&] {
      if (header) {
        read_row(*header, lines.whole(), into);
      } else {
        header = header_in(lines.whole());
      }
    });
  }
  if (!header)
    throw InputError("it is neither JSON, nor CSV with the columns ASN, IP Prefix and Max Length");
}

}  // namespace

void read_rpki(const Field& field, const FileReader& read_file, topologies::Network& network) {
  field.allow({"file", "roas", "aspas"});
  Records records{*network.roas, *network.aspas};
  const auto items_of = [&](std::string_view key) {
    return field.find(key) ? field.at(key).one_or_more() : std::vector<Field>();
  };
  for (const Field& file : items_of("file")) {
    const std::string text = file.parsed(read_file);
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    const bool is_json = first != std::string::npos && (text[first] == '{' || text[first] == '/');
    at_place(file.text(), [&] { (is_json ? read_json_export : read_csv_export)(text, records); });
  }
  for (const Field& roa : items_of("roas")) {
    roa.allow({"prefix", "asn", "max_length"});
    read_roa(roa, "max_length", records);
  }
  for (const Field& aspa : items_of("aspas")) {
    aspa.allow({"customer", "providers"});
    read_aspa(aspa, records);
  }
  network.roas = std::make_shared<const bgp::Roas>(std::move(records.roas));
  network.aspas = std::make_shared<const bgp::Aspas>(std::move(records.aspas));
}

void read_adoption(const Field& field, topologies::Network& network) {
  field.allow({"origin_validation", "aspa_validation", "publish_aspa", "only_to_customer"});
  bgp::Adoption adoption = network.adoption;
  const auto take = [&](std::string_view key, double& share) {
    if (const auto given = field.find(key)) share = given->number(0, 1);
  };
  take("origin_validation", adoption.origin_validation);
  take("aspa_validation", adoption.aspa_validation);
  take("publish_aspa", adoption.publish_aspa);
  take("only_to_customer", adoption.only_to_customer);
  network.adoption = adoption;
}

}  // namespace reconverge::scenarios
