// Plays the networks of one channel in ns-3: 802.11n, 20 MHz, one access point and one station each.
//
// Standard input: the number of networks, a seed, 1 for uplink or 0 for downlink, each network's load from 0 to 1, and
// the loss in dB between every two nodes (access point 0, station 0, access point 1, ...). Standard output: each
// network's goodput in Mbit/s. The nodes are ad hoc, so there are no beacons, and no association that could fail.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/wifi-module.h>

#include <iostream>
#include <vector>

using namespace ns3;

namespace
{

constexpr double POWER_DBM = 20;
constexpr uint32_t PAYLOAD_BYTES = 1400;
constexpr double ALONE_BIT_PER_S = 60e6; // about what one network gets by itself, and so a load of 1
constexpr double GREETING_S = 0.05;      // each network's own time to agree on Block Ack and find its rate
constexpr double SETTLING_S = 0.1, MEASURED_S = 0.8, TOP_UP_S = 0.004;
constexpr uint32_t QUEUED_PACKETS = 96;
constexpr uint16_t PROTOCOL = 0x88b5;

struct Network {
    Ptr<WifiNetDevice> sender, receiver;
    double load = 0;
    uint64_t received_bytes = 0;

    void send(uint32_t packets) const
    {
        for (uint32_t i = 0; i < packets; i++)
            sender->Send(Create<Packet>(PAYLOAD_BYTES), receiver->GetAddress(), PROTOCOL);
    }

    bool receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address &)
    {
        received_bytes += packet->GetSize();
        return true;
    }

    void offer()
    {
        const uint32_t queued = sender->GetMac()->GetTxopQueue(AC_BE)->GetNPackets();
        const uint32_t room = queued < QUEUED_PACKETS ? QUEUED_PACKETS - queued : 0;
        send(load < 1 ? std::min(room, 1U) : room);
        if (load > 0)
            Simulator::Schedule(Seconds(load < 1 ? 8 * PAYLOAD_BYTES / (load * ALONE_BIT_PER_S) : TOP_UP_S),
                                &Network::offer, this);
    }

    bool is_ready() const
    {
        return sender->GetMac()->GetQosTxop(AC_BE)->GetBaAgreementEstablished(
            Mac48Address::ConvertFrom(receiver->GetAddress()), 0);
    }
};

NetDeviceContainer install(const NodeContainer &nodes)
{
    MobilityHelper().Install(nodes);
    const auto losses = CreateObject<MatrixPropagationLossModel>();
    for (uint32_t a = 0; a < nodes.GetN(); a++) {
        for (uint32_t b = 0; b < nodes.GetN(); b++) {
            double loss_db = 0;
            std::cin >> loss_db;
            losses->SetLoss(nodes.Get(a)->GetObject<MobilityModel>(), nodes.Get(b)->GetObject<MobilityModel>(), loss_db,
                            false);
        }
    }
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(losses);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("ChannelSettings", StringValue("{1, 20, BAND_2_4GHZ, 0}"));
    phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211n);
    wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    return wifi.Install(phy, mac, nodes);
}

void run_for(double span_s)
{
    Simulator::Stop(Seconds(span_s));
    Simulator::Run();
}

} // namespace

int main()
{
    uint32_t count = 0, seed = 0, uplink = 0;
    std::cin >> count >> seed >> uplink;
    RngSeedManager::SetRun(seed);
    std::vector<Network> networks(count);
    for (Network &network : networks)
        std::cin >> network.load;
    const NodeContainer nodes(2 * count);
    const NetDeviceContainer devices = install(nodes);
    if (!std::cin) {
        std::cerr << "the input ends early\n";
        return 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        Network &network = networks[i];
        network.sender = DynamicCast<WifiNetDevice>(devices.Get(2 * i + uplink));
        network.receiver = DynamicCast<WifiNetDevice>(devices.Get(2 * i + 1 - uplink));
        network.receiver->SetReceiveCallback(MakeCallback(&Network::receive, &network));
        network.send(4);
        run_for(GREETING_S);
        // Without the agreement a network sends frame by frame, which would pass for starvation.
        if (!network.is_ready()) {
            std::cerr << "network " << i << " has no Block Ack agreement\n";
            return 1;
        }
    }
    const auto phase = CreateObject<UniformRandomVariable>();
    for (Network &network : networks)
        Simulator::Schedule(Seconds(phase->GetValue(0, SETTLING_S / 2)), &Network::offer, &network);
    run_for(SETTLING_S);
    for (Network &network : networks)
        network.received_bytes = 0;
    run_for(MEASURED_S);
    for (const Network &network : networks)
        std::cout << 8e-6 * static_cast<double>(network.received_bytes) / MEASURED_S << '\n';
    Simulator::Destroy();
}
