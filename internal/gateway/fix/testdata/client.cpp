// A client on C++ QuickFIX that validates against Tenor's dictionary.
// Usage: client PORT DICTIONARY PASSWORD. Each line of input is "drop", "return",
// or a message with | between fields. It prints what it receives and any Reject that it sends.
#include <quickfix/Application.h>
#include <quickfix/MessageStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>

#include <algorithm>
#include <atomic>
#include <iostream>
#include <sstream>

struct Client : FIX::NullApplication {
  std::string password;
  std::atomic<bool> loggedOn{false}, dropping{false};

  static void print(const FIX::Message& message) {
    std::string text = message.toString();
    std::replace(text.begin(), text.end(), '\x01', '|');
    std::cout << text << std::endl;
  }
  void onLogon(const FIX::SessionID&) override {
    loggedOn = true;
    std::cout << "logon" << std::endl;
  }
  void onLogout(const FIX::SessionID&) override {
    if (loggedOn.exchange(false)) std::cout << "logout" << std::endl;
  }
  void toAdmin(FIX::Message& message, const FIX::SessionID&) override {
    const std::string type = message.getHeader().getField(35);
    if (type == "3") print(message);
    if (type == "A") {
      message.setField(553, "alpha");
      message.setField(554, password);
    }
  }
  // The connection is cut on the engine's own thread, with no Logout.
  void fromAdmin(const FIX::Message& message, const FIX::SessionID& id) throw() override {
    if (message.getHeader().getField(35) == "0" && dropping.exchange(false)) {
      FIX::Session::lookupSession(id)->logout();  // stays away until told to return
      FIX::Session::lookupSession(id)->disconnect();
    }
  }
  void fromApp(const FIX::Message& message, const FIX::SessionID&) throw() override { print(message); }
};

static void send(const std::string& line, const FIX::SessionID& id) {
  FIX::Message message;
  std::istringstream fields(line);
  for (std::string field; std::getline(fields, field, '|');) {
    const int tag = std::stoi(field);
    FIX::FieldMap& part = tag == 35 ? static_cast<FIX::FieldMap&>(message.getHeader()) : message;
    part.setField(tag, field.substr(field.find('=') + 1));
  }
  FIX::Session::sendToTarget(message, id);
}

int main(int, char** arguments) {
  std::stringstream text;
  text << "[DEFAULT]\nConnectionType=initiator\nReconnectInterval=1\nHeartBtInt=60\nLogonTimeout=40\n"
       << "StartTime=00:00:00\nEndTime=00:00:00\nNonStopSession=Y\nSocketConnectHost=127.0.0.1\nSocketConnectPort=" << arguments[1]
       << "\nUseDataDictionary=Y\nDataDictionary=" << arguments[2]
       << "\n[SESSION]\nBeginString=FIX.4.4\nSenderCompID=ALPHA\nTargetCompID=TENOR\n";
  Client client;
  client.password = arguments[3];
  FIX::SessionSettings settings(text);
  FIX::MemoryStoreFactory store;
  FIX::SocketInitiator initiator(client, store, settings);
  const FIX::SessionID id("FIX.4.4", "ALPHA", "TENOR");
  initiator.start();
  for (std::string line; std::getline(std::cin, line);) {
    if (line == "drop") {
      client.dropping = true;
      send("35=1|112=drop", id);
    } else if (line == "return") {
      FIX::Session::lookupSession(id)->logon();
    } else {
      send(line, id);
    }
  }
  initiator.stop(true);
}
